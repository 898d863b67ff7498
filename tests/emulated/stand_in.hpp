// For the tests that misuse the stand-ins on purpose.
#pragma once

#include "emulated.hpp"

class StandIn : public testing::Test
{
protected:
    StandIn() { emulator::reset(); }

    // The call must fail, and for this reason.
    static void expect_refused(int status, const char *reason)
    {
        EXPECT_NE(status, 0) << reason;
        const std::vector<std::string> misuses = emulator::misuses();
        EXPECT_CONTAINS(misuses.empty() ? "" : misuses.back(), reason);
    }

    static cudaError_t wait() { return cudaStreamSynchronize(nullptr); }
};
