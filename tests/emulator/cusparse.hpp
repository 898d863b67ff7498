// The one object of cuSPARSE that cuSOLVER takes too.
#pragma once

#include "machine.hpp"

// Nothing here can change it, so it always says general and base zero.
struct cusparseMatDescr : emulator::Object {
};
