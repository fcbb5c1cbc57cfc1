import subprocess
import sys

import pytest

SCRIPT = """
import sys, threading, time
import longwave as lw

y = lw.simulate(4096, d=0.3, seed=1)
{warm_up}

def work():
    while True:
        {call}

class SlowExit:
    # Lets go of the GIL while Python shuts down, so that the thread is sure to ask for it.
    def __del__(self, sleep=time.sleep):
        sleep(0.3)

sys.slow_exit = SlowExit()
thread = threading.Thread(target=work, daemon=True)
thread.start()
time.sleep(0.3)
assert thread.is_alive()
"""
FIT = "lw.fit(y, warmup={}, draws=20, chains=2, threads=2, seed=1)"
SHORT = "lw.simulate(100_000, d=0.3, seed=1)"


@pytest.mark.parametrize(
    ("warm_up", "call"), [(FIT.format(20), FIT.format(10**7)), (SHORT, SHORT)], ids=["fit", "short"]
)
def test_python_exits_cleanly_while_a_daemon_thread_is_in_the_core(warm_up, call):
    script = SCRIPT.format(warm_up=warm_up, call=call)
    done = subprocess.run(
        [sys.executable, "-W", "ignore", "-c", script], capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, done.stderr) == (0, "")
