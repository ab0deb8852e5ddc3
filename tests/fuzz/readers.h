#pragma once

#include <cstddef>
#include <cstdint>

/// Gives the bytes to one of the readers. Only a refusal of the documented kind may come back.
extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv);
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);
