"""Runs, checks or places a Coachbot program for sculpt, on Python 2.7 or 3, or runs a method."""

import sys

if __name__ == "__main__":
    job, arguments = sys.argv[1], sys.argv[2:]
    if job == "run":
        from sculpt_shim.run import main
    elif job == "method":
        from sculpt_shim.method import main
    elif job == "check":
        from sculpt_shim.check import main
    else:
        from sculpt_shim.poses import main
    # The user's own folder must stay as it was.
    sys.dont_write_bytecode = True
    if arguments[-2:-1] == ["--forks"]:
        from sculpt_shim.fork_server import serve

        arguments = [serve(job, arguments[0], int(arguments[-1]))]
    main(arguments)
