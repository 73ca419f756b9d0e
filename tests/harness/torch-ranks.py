"""The Python ranks of torch-ranks.ts. They are forked from this process, so that torch is imported once.

A line on stdin asks for a rank, and a line on stdout tells how one has ended. A rank connects to the socket that it is
given, says its pid, and then runs each source that comes, in one namespace. Its answer is the variable `result`.
"""

import ctypes
import importlib
import json
import os
import select
import signal
import socket
import traceback
import warnings
from datetime import timedelta

import numpy as np
import torch
import torch.distributed as dist

warnings.simplefilter("ignore")
torch.set_num_threads(1)


def failure(call, *args, **keywords):
    """The message of a call that must raise."""
    try:
        call(*args, **keywords)
    except Exception as error:
        return str(error)
    raise AssertionError("It should have failed")


def serve(request):
    channel = socket.socket(socket.AF_UNIX)
    channel.connect(request["socket"])
    log = os.open(request["log"], os.O_WRONLY | os.O_CREAT)
    for stream in (1, 2):
        os.dup2(log, stream)
    if "namespace" in request:
        assert ctypes.CDLL(None).setns(os.open(f"/run/netns/{request['namespace']}", os.O_RDONLY), 0) == 0
    os.environ.update(request["env"])
    names = dict(np=np, torch=torch, dist=dist, timedelta=timedelta, failure=failure, **request["names"])
    lines = channel.makefile("rw")
    print(json.dumps(os.getpid()), file=lines, flush=True)
    for line in lines:
        task = json.loads(line)
        names.update(args=task["args"], result=None)
        try:
            exec(task["source"], names)
            answer = json.dumps({"value": names["result"]})
        except Exception as error:
            answer = json.dumps({"error": {"name": type(error).__name__, "message": traceback.format_exc()}})
        print(answer, file=lines, flush=True)


def main():
    children = {}
    requests = open(0, "rb", buffering=0)
    while True:
        if select.select([requests], [], [], 0.02)[0]:
            line = requests.readline()
            if not line:
                break
            request = json.loads(line)
            for name in request["imports"]:
                importlib.import_module(name)
            pid = os.fork()
            if pid == 0:
                try:
                    serve(request)
                finally:
                    os._exit(0)
            children[pid] = request["socket"]
        while children and (ended := os.waitpid(-1, os.WNOHANG))[0]:
            print(json.dumps([children.pop(ended[0]), os.waitstatus_to_exitcode(ended[1])]), flush=True)
    for pid in children:
        os.kill(pid, signal.SIGKILL)


main()
