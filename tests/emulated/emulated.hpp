// These tests link the emulated plug-in, so they can watch its machine and make it fail.
#pragma once

#include "control.hpp"
#include "support/lp.hpp"
#include "support/platform.hpp"

#include <cuda_runtime_api.h>

inline void expect_tidy()
{
    EXPECT_EQ(emulator::live_objects(), 0U);
    EXPECT_EQ(emulator::misuses(), std::vector<std::string>());
}

class OnEmulator : public OnPlatform
{
protected:
    void SetUp() override
    {
        emulator::reset();
        OnPlatform::SetUp();
    }

    void TearDown() override
    {
        expect_tidy();
        OnPlatform::TearDown();
    }
};

// A copy of a host array, for as long as it lives.
template <typename T> class DeviceArray
{
public:
    explicit DeviceArray(const std::vector<T> &values) : size(values.size())
    {
        EXPECT_EQ(cudaMalloc(reinterpret_cast<void **>(&array), bytes()), cudaSuccess);
        move(array, values.data());
    }
    ~DeviceArray() { cudaFree(array); }
    DeviceArray(const DeviceArray &) = delete;
    DeviceArray &operator=(const DeviceArray &) = delete;

    operator T *() const { return array; }
    size_t bytes() const { return size * sizeof(T); }

    std::vector<T> download() const
    {
        std::vector<T> values(size);
        move(values.data(), array);
        return values;
    }

private:
    void move(T *to, const T *from) const
    {
        EXPECT_EQ(cudaMemcpy(to, from, bytes(), cudaMemcpyDefault), cudaSuccess);
    }

    size_t size;
    T *array = nullptr;
};
