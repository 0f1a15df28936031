import os

import pytest

from dafnet.runtime import cores

V1 = "4:cpu,cpuacct:/docker/a\n3:cpuset:/other\n"


def v1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("", {}, 16),
        ("0::/\n", {"cpu.max": "max 100000\n"}, 16),
        ("0::/\n", {"cpu.max": "20000 100000\n"}, 1),
        ("0::/\n", {"cpu.max": "6400000 100000\n"}, 16),
        ("0::/host/path\n", {"cpu.max": "400000 100000\n"}, 4),
        ("0::/a/b\n", {"a/cpu.max": "300000 100000\n", "a/b/cpu.max": "max 100000\n"}, 3),
        ("0::/a/b\n", {"a/cpu.max": "800000 100000\n", "a/b/cpu.max": "100000 50000\n"}, 2),
        ("0::/a\n", {"b/cpu.max": "100000 100000\n"}, 16),
        (V1, v1("cpu,cpuacct/docker/a", "-1\n"), 16),
        (V1, v1("cpu,cpuacct/docker/a", "-1\n") | v1("cpu,cpuacct/docker", "500000\n"), 5),
        (V1, v1("cpu", "200000\n"), 2),
        (V1, v1("cpu/other", "200000\n"), 16),
    ],
)
def test_the_tightest_quota_counts(tmp_path, monkeypatch, membership, files, expected):
    for name, text in (files | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(cores, "_GROUPS", tmp_path)
    monkeypatch.setattr(cores, "_MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    assert cores.usable_cores() == expected
