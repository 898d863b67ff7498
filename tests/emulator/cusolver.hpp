// What the sparse and the dense part of cuSOLVER share.
#pragma once

#include "machine.hpp"

#include <cusolver_common.h>

constexpr emulator::Library<cusolverStatus_t> cusolver{
    {CUSOLVER_STATUS_SUCCESS, CUSOLVER_STATUS_INVALID_VALUE, CUSOLVER_STATUS_ALLOC_FAILED,
     CUSOLVER_STATUS_EXECUTION_FAILED}};
