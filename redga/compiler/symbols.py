"""The names that object code uses and does not define.

LLVM adds some calls only as it writes the code, so the object's own table is the one complete list.
"""

import struct

_ELF_SYMBOL_TABLE = 2
_MACH_O_MARK = b"\xcf\xfa\xed\xfe"
_MACH_O_SYMBOL_TABLE = 2
_MACH_O_UNDEFINED = 1  # external, and in no section
_MADE_BY_THE_LOADER = {"", "_GLOBAL_OFFSET_TABLE_", ".TOC."}


def imported_symbols(code: bytes) -> list[str]:
    """As C names them. LLVM writes code for loading as Mach-O on macOS, and as ELF elsewhere, even on Windows."""
    names = _mach_o_imports(code) if code.startswith(_MACH_O_MARK) else _elf_imports(code)
    return sorted(names - _MADE_BY_THE_LOADER)


def _elf_imports(code: bytes) -> set[str]:
    start, count = struct.unpack_from("=40xQ12xH", code)
    # Each section's kind, place, size, and the section that it links to.
    sections = list(struct.iter_unpack("=4xI16xQQI20x", code[start : start + 64 * count]))
    _, start, size, link = next(section for section in sections if section[0] == _ELF_SYMBOL_TABLE)
    _, names, _, _ = sections[link]
    symbols = struct.iter_unpack("=I2xH16x", code[start : start + size])
    return {_name_at(code, names + name) for name, section in symbols if not section}


def _mach_o_imports(code: bytes) -> set[str]:
    command = 32  # after the header
    while True:
        kind, size, start, count, names = struct.unpack_from("<5I", code, command)
        if kind == _MACH_O_SYMBOL_TABLE:
            break
        command += size
    symbols = struct.iter_unpack("<IB11x", code[start : start + 16 * count])
    return {_name_at(code, names + name).removeprefix("_") for name, kind in symbols if kind == _MACH_O_UNDEFINED}


def _name_at(code: bytes, start: int) -> str:
    return code[start : code.index(b"\0", start)].decode()
