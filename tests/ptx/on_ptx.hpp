// These tests link the plug-in that runs PTX.
#pragma once

#include "emulated/stand_in.hpp"
#include "plugin.hpp"

class Ptx : public StandIn
{
protected:
    Ptx()
    {
        ptx::choose_code(ptx::Code::ptx);
        ptx::limit_blocks(0);
    }

    // What work gives with the host-compiled kernels, and then with their PTX.
    template <typename Work> static auto both_ways(Work work)
    {
        ptx::choose_code(ptx::Code::host);
        auto on_host = work();
        ptx::choose_code(ptx::Code::ptx);
        return std::pair{std::move(on_host), work()};
    }
};
