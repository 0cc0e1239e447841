"""The steps of the build that need no network."""

import struct
import zipfile

import pytest

from scripts.bundle import BundleError, collect_licences, main, unpack_python


def embeddable(path, machine=0x8664, minor=11, folder=""):
    program = b"MZ".ljust(0x3C, b"\0") + struct.pack("<I4sH", 0x40, b"PE", machine)
    with zipfile.ZipFile(path, "w") as packed:
        for name, content in {"python.exe": program, f"python3{minor}._pth": b".", "LICENSE.txt": b"PSF"}.items():
            packed.writestr(folder + name, content)
    return path


@pytest.mark.parametrize(
    ("machine", "minor", "folder", "platform"), [(0x8664, 11, "cp311/", "win_amd64"), (0x14C, 13, "", "win32")]
)
def test_the_version_and_the_machine_are_read_from_the_archive(machine, minor, folder, platform, tmp_path):
    archive = embeddable(tmp_path / "any name.zip", machine, minor, folder)
    assert unpack_python(archive, tmp_path / "python") == (minor, platform)
    assert (tmp_path / "python" / "python.exe").is_file()


@pytest.mark.parametrize(
    ("make", "complaint"),
    [
        (lambda path: None, "No such file"),
        (lambda path: path.write_bytes(b"MZ, the installer"), "no zip"),
        (lambda path: zipfile.ZipFile(path, "w").close(), "no embeddable Python"),
        (lambda path: embeddable(path, minor=8), "needs 3.11"),
        (lambda path: embeddable(path, machine=0), "not a Windows program"),
    ],
)
def test_a_wrong_archive_is_refused(make, complaint, tmp_path, capsys):
    make(tmp_path / "python.zip")
    assert main(["--python", str(tmp_path / "python.zip"), "-o", str(tmp_path / "out.zip")]) == 2
    assert complaint in capsys.readouterr().err and not (tmp_path / "out.zip").exists()


def test_the_input_is_never_replaced(tmp_path, capsys):
    archive = str(embeddable(tmp_path / "python.zip"))
    assert main(["--python", archive, "-o", archive]) == 2
    assert "the input" in capsys.readouterr().err


def test_a_dependency_with_no_licence_stops_the_build(tmp_path):
    unpack_python(embeddable(tmp_path / "python.zip"), tmp_path / "python")
    (tmp_path / "lib" / "newcomer-1.0.dist-info").mkdir(parents=True)
    with pytest.raises(BundleError, match="newcomer"):
        collect_licences(tmp_path)
