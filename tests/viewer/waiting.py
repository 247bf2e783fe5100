import time

PATIENCE = 60  # seconds
PATIENCE_AT_START = 300  # the first run compiles the kernels


def wait_until(condition, what="the condition", patience=PATIENCE):
    deadline = time.monotonic() + patience
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.02)
    return result
