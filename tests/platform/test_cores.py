import math
import os

import longwave as lw
import pytest
from longwave._core import sampler
from longwave._support import cores


@pytest.mark.parametrize(
    ("groups", "files", "quota"),
    [
        (None, {}, math.inf),
        ("0::/", {"cpu.max": "max 100000"}, math.inf),
        ("0::/", {"cpu.max": "150000 100000"}, 1.5),
        ("0::/a/b", {"a/b/cpu.max": "400000 100000", "a/cpu.max": "200000 100000"}, 2),
        ("0::/a", {"a/cpu.max": "300000 100000", "other/cpu.max": "100000 100000"}, 3),
        # A container sees its own group as the root, under the name that the host has for it.
        (
            "5:memory:/box\n4:cpu,cpuacct:/box",
            {"cpu/cpu.cfs_quota_us": "50000", "cpu/cpu.cfs_period_us": "100000"},
            0.5,
        ),
        ("4:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, math.inf),
    ],
)
def test_the_tightest_quota_over_the_process_is_found(tmp_path, groups, files, quota):
    texts = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (texts | ({"proc/self/cgroup": groups} if groups else {})).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert cores.cpu_quota(tmp_path) == quota


@pytest.mark.parametrize(("quota", "threads"), [(0.5, 1), (2.5, 3), (math.inf, 4)])
def test_a_fit_takes_as_many_threads_as_the_quota_allows(monkeypatch, quota, threads):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1, 2, 3}, raising=False)
    monkeypatch.setattr(cores, "cpu_quota", lambda: quota)
    asked = []

    def settings(**options):
        asked.append(options["threads"])
        return real(**options)

    real = sampler.RunSettings
    monkeypatch.setattr(sampler, "RunSettings", settings)
    lw.fit(lw.simulate(64, d=0.2, seed=1), draws=20, warmup=20, seed=1)
    assert set(asked) == {threads}
