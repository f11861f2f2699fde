"""The process that `measuring.in_fresh_process` starts. It needs Linux, whose kernel keeps the peak of memory."""

import importlib
import json
import re
import sys
from pathlib import Path

if __name__ == "__main__":
    result = getattr(importlib.import_module(sys.argv[1]), sys.argv[2])(**json.load(sys.stdin))
    peak = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
    print(json.dumps([result, int(peak) / 1024]))
