# The script behind machgate_embed: FILES become the C array SYMBOL in OUTPUT.
set(entries "")
foreach(file IN LISTS FILES)
  get_filename_component(name "${file}" NAME)
  file(READ "${file}" bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND entries "    \"${name}\", \"${bytes}\",\n")
endforeach()
file(WRITE "${OUTPUT}" "extern const char *const ${SYMBOL}[];\nconst char *const ${SYMBOL}[] = {\n${entries}    0};\n")
