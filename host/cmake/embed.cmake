# Writes OUTPUT, a C file that holds the FILES (relative to ROOT, separated by commas) as text.
string(REPLACE "," ";" files "${FILES}")
set(arrays "")
set(rows "")
foreach(name IN LISTS files)
  string(MAKE_C_IDENTIFIER "${name}" symbol)
  file(READ "${ROOT}/${name}" hex HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes "${hex}")
  string(APPEND arrays "static const unsigned char ${symbol}[] = {${bytes}0};\n")
  string(APPEND rows "  {\"${name}\", (const char *)${symbol}},\n")
endforeach()
file(WRITE "${OUTPUT}" "#include \"base/embedded.h\"\n${arrays}"
     "const kd_embedded_file kd_embedded_files[] = {\n${rows}  {0, 0}};\n")
