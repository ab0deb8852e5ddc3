#include "api/saved_state.h"

#include <fmt/format.h>

#include "core/bytes.h"
#include "stepping/old_sections.h"
#include "stepping/stepper.h"

namespace rodfsi {
namespace {

constexpr std::string_view state_signature = "rodfsi state\n";
constexpr std::uint32_t state_format = 2;
constexpr std::size_t digest_size = 16;

void serialize(Archive& archive, SavedState& state) {
  ReplayLog& journal = state.journal;
  state.stored.serialize(archive);
  archive.section("journal", journal.start, journal.live, journal.has_jumped, journal.limits, journal.time, state.set);
}

}  // namespace

std::string encode_state(SavedState state) {
  Archive archive;
  serialize(archive, state);
  ByteWriter writer{std::string(state_signature)};
  writer.write(state_format);
  writer.write(std::move(archive).saved());
  return writer.bytes + digest(writer.bytes);
}

SavedState decode_state(std::string_view bytes) {
  require_sound(bytes.starts_with(state_signature) && bytes.size() >= state_signature.size() + digest_size,
                "it does not start like a saved state");
  const std::string_view body = bytes.substr(0, bytes.size() - digest_size);
  require_sound(bytes.ends_with(digest(body)), "its checksum is wrong");
  ByteReader reader{body.substr(state_signature.size())};
  std::uint32_t format = 0;
  reader.read(format);
  if (format > state_format) {
    throw InputError(fmt::format("the state has format version {}, and this rodfsi reads up to {}; use a newer one",
                                 format, state_format));
  }
  Sections sections;
  reader.read(sections);
  require_sound(reader.sound && reader.rest.empty());
  SavedState state;
  Archive archive(sections);
  serialize(archive, state);
  require_sound(length_of(state.journal.limits) <= Stepper::resume_interval);
  state.journal.start = upgrade_sections(std::move(state.journal.start));
  return state;
}

}  // namespace rodfsi
