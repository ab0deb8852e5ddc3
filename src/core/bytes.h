#pragma once

#include <fmt/format.h>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <map>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <vector>

#include "core/types.h"

namespace rodfsi {

/// Plain binary storage: numbers as they are in memory, a count before each sequence, and of a struct what
/// its static function `fields` ties.

static_assert(std::endian::native == std::endian::little && sizeof(int) == 4);

template <class T>
concept Sequence = requires(T value) {
  value.resize(1);
}
&&!std::is_same_v<T, Vec2>;

struct ByteWriter {
  std::string bytes;

  template <class T>
  void write(const T& value) {
    if constexpr (std::is_arithmetic_v<T>) {
      bytes.append(reinterpret_cast<const char*>(&value), sizeof(T));
    } else if constexpr (requires { value.begin(); }) {
      if constexpr (Sequence<T> || requires { typename T::mapped_type; })
        write(static_cast<std::uint64_t>(value.size()));
      if constexpr (std::is_same_v<T, Vector> || std::is_same_v<T, std::string>) {
        bytes.append(reinterpret_cast<const char*>(value.data()), value.size() * sizeof(*value.data()));
      } else {
        for (const auto& item : value) write(item);
      }
    } else if constexpr (requires { value.first; }) {
      write(value.first);
      write(value.second);
    } else {
      std::apply([this](const auto&... fields) { (this->write(fields), ...); }, T::fields(value));
    }
  }
};

template <class... Values>
[[nodiscard]] std::string encoded(const Values&... values) {
  ByteWriter writer;
  (writer.write(values), ...);
  return std::move(writer.bytes);
}

/// Never reads past the end, and never makes room for more items than there are bytes left.
struct ByteReader {
  std::string_view rest;
  bool sound = true;
  bool takes_infinity = false;

  template <class... Values>
  requires(sizeof...(Values) > 1) void read(Values&... values) { (read(values), ...); }

  template <class T>
  void read(T& value) {
    if constexpr (std::is_arithmetic_v<T>) {
      read_number(value);
    } else if constexpr (requires { typename T::mapped_type; }) {
      for (std::size_t k = read_count(); k > 0 && sound; --k) {
        typename T::key_type key;
        read(key);
        read(value[key]);
      }
    } else if constexpr (requires { value.begin(); }) {
      if constexpr (Sequence<T>) value.resize(read_count());
      for (auto& item : value) read(item);
    } else if constexpr (requires { value.first; }) {
      read(value.first, value.second);
    } else {
      std::apply([this](auto&... fields) { (this->read(fields), ...); }, T::fields(value));
    }
  }

 private:
  template <class T>
  void read_number(T& value) {
    std::conditional_t<std::is_same_v<T, bool>, unsigned char, T> stored{};
    sound = sound && rest.size() >= sizeof(stored);
    if (sound) std::memcpy(&stored, rest.data(), sizeof(stored));
    if (sound) rest.remove_prefix(sizeof(stored));
    if constexpr (std::is_floating_point_v<T>) sound = sound && (takes_infinity || std::isfinite(stored));
    value = static_cast<T>(stored);
  }

  std::uint32_t read_count() {
    std::uint64_t count = 0;
    read_number(count);
    sound = sound && count <= rest.size();
    return sound ? static_cast<std::uint32_t>(count) : 0;
  }
};

/// FNV-1a, which unlike std::hash is the same in every build.
[[nodiscard]] inline std::string digest(std::string_view text) {
  std::uint64_t hash = 0xcbf29ce484222325U;
  for (const char c : text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x100000001b3U;
  return fmt::format("{:016x}", hash);
}

}  // namespace rodfsi
