#include "results/checkpoint/checkpoint.h"

#include <fmt/format.h>
#include "stepping/old_sections.h"

namespace rodfsi {
namespace {

constexpr std::string_view signature = "rodfsi checkpoint\n";
constexpr std::uint32_t format_version = 4;

}  // namespace

bool looks_like_checkpoint(std::string_view bytes) {
  return signature.starts_with(bytes.substr(0, signature.size()));
}

std::string encode_checkpoint(const Sections& sections) {
  ByteWriter writer;
  writer.bytes = signature;
  writer.write(format_version);
  writer.write(sections);
  FileMark whole;
  whole.add(writer.bytes);
  writer.write(whole.checksum);
  return std::move(writer.bytes);
}

Sections decode_checkpoint(std::string_view bytes) {
  constexpr std::size_t word = sizeof(std::uint32_t);
  require_sound(bytes.starts_with(signature) && bytes.size() >= signature.size() + 2 * word,
                "it does not start like a checkpoint");
  std::uint32_t version = 0;
  std::uint32_t checksum = 0;
  ByteReader{bytes.substr(signature.size())}.read(version);
  ByteReader{bytes.substr(bytes.size() - word)}.read(checksum);
  bytes.remove_suffix(word);
  FileMark whole;
  whole.add(bytes);
  require_sound(whole.checksum == checksum, "its checksum is wrong");
  if (version < 1 || version > format_version) {
    throw InputError(
        fmt::format("the checkpoint has format version {}, and this rodfsi reads up to {}; use a newer rodfsi, or "
                    "start again without --resume",
                    version, format_version));
  }
  return decode_checkpoint_body(bytes.substr(signature.size() + word), version);
}

Sections decode_checkpoint_body(std::string_view body, std::uint32_t version) {
  if (version < 3) return upgrade_sections(convert_old_checkpoint(body, version));
  Sections sections;
  ByteReader reader{body};
  reader.read(sections);
  require_sound(reader.sound && reader.rest.empty());
  return upgrade_sections(std::move(sections));
}

}  // namespace rodfsi
