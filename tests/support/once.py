"""Work that the first test process to need it does for all the others of its run."""

import fcntl
import shutil


def made_once(request, name, make):
    """The folder that `make(folder)` has filled. Whoever asks meanwhile waits for it."""
    run = request.getfixturevalue("tmp_path_factory").getbasetemp()
    if hasattr(request.config, "workerinput"):  # Each worker's folder is within the run's.
        run = run.parent
    made, draft = run / name, run / f"{name}-draft"
    with (run / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not made.exists():
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir()
            make(draft)
            draft.rename(made)
    return made
