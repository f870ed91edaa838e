#!/usr/bin/env python3
"""Drives a rig through `hilbench serve`, with Python's standard library alone.

    python3 sweep.py 'ADDRESS'              steady points at 30, 50 and 70 % of the rig's top throttle, as CSV
    python3 sweep.py 'ADDRESS' plan.toml    runs that plan, and prints its calibration record

ADDRESS is all that `hilbench serve` printed. Poll from the thread that does the work, as here:
a background thread would keep the motor turning while the rest of the script hangs.
"""
import json
import sys
import time
import urllib.error
import urllib.request

POLL_S = 0.1  # a hold stops after 0.5 s without a poll, and a plan after 5 s
STEADY_TIMEOUT_S = 60


class Bench:
    def __init__(self, address):
        self.origin, self.token = address.split("/#token=")
        self.opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))  # the token goes to no proxy
        self.rig = self.ask("rig")
        self.script = None

    def ask(self, route, body=None):
        data = None if body is None else json.dumps(body).encode()
        request = urllib.request.Request(f"{self.origin}/api/{route}", data, {"Authorization": f"Bearer {self.token}"})
        try:
            with self.opener.open(request, timeout=30) as response:
                return json.load(response)
        except urllib.error.HTTPError as refusal:
            sys.exit(json.load(refusal)["error"])

    def start(self, kind, **body):
        if self.rig["needs_confirmation"]:
            print("The propeller will turn. Stand clear, and type arm:", file=sys.stderr)
            body["confirm"] = input()
        self.script = self.ask(f"script/{kind}", body)["script"]

    def poll(self, **body):
        time.sleep(POLL_S)
        reply = self.ask("script/poll", {"script": self.script, **body})
        if reply["trip"]:
            sys.exit(f"Stopped: {reply['trip']['message']}")
        return reply

    def wait(self, **body):
        while not (reply := self.poll(**body))["done"]:
            pass
        print(reply["outcome"]["text"], file=sys.stderr)
        return reply


def steady_point(bench, throttle):
    deadline = time.monotonic() + STEADY_TIMEOUT_S
    while time.monotonic() < deadline:
        reply = bench.poll(throttle=throttle, point=True)
        if reply["done"]:
            sys.exit(reply["outcome"]["text"])
        if reply["points"]:
            return reply["points"][0]["readings"]
    bench.wait(end=True)
    sys.exit(f"The rotor did not become steady at a throttle of {throttle:.0%}.")


def sweep(bench):
    keys = ["speed_rad_s", "thrust_n", "power_w"]
    bench.start("hold", unit=bench.rig["arms"][0]["name"])
    print("throttle", *keys, sep=",")
    for share in (0.3, 0.5, 0.7):
        throttle = round(share * bench.rig["limits"]["max_throttle"], 3)
        readings = steady_point(bench, throttle)
        print(throttle, *(readings[key]["mean"] if key in readings else "" for key in keys), sep=",", flush=True)
    bench.wait(end=True)


def run_plan(bench, path):
    with open(path, encoding="utf-8") as plan:
        bench.start("plan", plan_text=plan.read())
    records = bench.wait()["records"]
    json.dump(records, sys.stdout, indent=2)


if __name__ == "__main__":
    if len(sys.argv) == 2:
        sweep(Bench(sys.argv[1]))
    elif len(sys.argv) == 3:
        run_plan(Bench(sys.argv[1]), sys.argv[2])
    else:
        sys.exit(__doc__)
