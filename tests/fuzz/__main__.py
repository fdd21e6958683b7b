"""`python -m tests.fuzz` feeds mutated calls to the layer, and fails if it crashes, hangs or reports a fault."""

import gc
import itertools
import json
import multiprocessing
import os
import random
import re
import sys
from collections import Counter
from concurrent import futures

import click

from . import seeds
from .episodes import GUARDS, Episodes, Outcome

_SEEDS_IN_AN_EPISODE = 48


class Campaign:
    """Begins with every command. Then come rows and structures, over and over."""

    def __init__(self, seed, mutants, volley, pattern):
        self.seed, self.mutants, self.episodes = seed, mutants, Episodes(volley)
        self.deck = [each for each in seeds.deck(random.Random(seed)) if re.search(pattern, each.name)]
        if not self.deck:
            raise click.UsageError(f"no seed's name matches '{pattern}'")

    def episode(self, number):
        size = min(_SEEDS_IN_AN_EPISODE, len(self.deck))
        hand = [self.deck[position % len(self.deck)] for position in range(number * size, (number + 1) * size)]
        guards = GUARDS[(number + self.seed) % len(GUARDS)]
        return self.episodes.run(f"--seed {self.seed} --episode {number}", guards, hand, self.mutants)


def _episode(number):
    return number, _campaign.episode(number)


def _play(calls, first, jobs):
    """Begins episodes until there have been enough calls."""
    total, told, numbers = Outcome(), set(), itertools.count(first)
    with futures.ProcessPoolExecutor(jobs, multiprocessing.get_context("fork")) as pool:
        running = {pool.submit(_episode, next(numbers)) for _ in range(jobs)}
        while running:
            finished, running = futures.wait(running, return_when=futures.FIRST_COMPLETED)
            for number, outcome in (each.result() for each in finished):
                total.add(outcome)
                _tell(outcome.failures, told)
                click.echo(f"episode {number}: {outcome}; {total.calls.total():,} so far", err=True)
                if total.calls.total() < calls:
                    running.add(pool.submit(_episode, next(numbers)))
    return total


def _tell(failures, told):
    for summary, details in failures:
        if summary not in told:
            click.echo(f"FAILED {summary}\n{details}\n", err=True)
        told.add(summary)


@click.command()
@click.option("--calls", default=1_000_000, show_default=True, help="Stop after the episode that reaches this number.")
@click.option("--seed", default=0, show_default=True)
@click.option("--mutants", default=60, show_default=True, help="Of the call that a seed is about, in each of its runs.")
@click.option("--volley", default=0, show_default=True, help="So many more for each of them, which stay in C.")
@click.option("--only", default="", help="Take the seeds whose name matches this regular expression.")
@click.option("--first", default=0, help="The episode to begin with, to go on with an earlier run.")
@click.option("--episode", type=int, help="Replay one episode, and show the crashes outside the layer too.")
@click.option("--jobs", default=os.cpu_count(), help="Episodes at a time.")
@click.option("--json", "report", type=click.File("w"), help="Write the outcome to this file.")
def main(calls, seed, mutants, volley, only, first, episode, jobs, report):
    global _campaign
    gc.disable()  # what is loaded here stays, and the processes that fuzz are short-lived
    _campaign = Campaign(seed, mutants, volley, only)
    if episode is None:
        outcome = _play(calls, first, jobs)
    else:
        outcome = _campaign.episode(episode)
        _tell(outcome.failures + outcome.elsewhere, set())
    verified = sorted(identifier for guards, identifier in outcome.identifiers if guards == "verify")
    failures, elsewhere = (Counter(each for each, _ in part) for part in (outcome.failures, outcome.elsewhere))
    if report:
        counts = {"mutants": outcome.mutants, "unworded": outcome.unworded, "of_rows": outcome.of_rows}
        json.dump(counts | {"verified": verified, "failures": failures, "elsewhere": elsewhere}, report)
    click.echo(outcome)
    click.echo(", ".join(f"{count:,} with guards={guards}" for guards, count in sorted(outcome.calls.items())))
    click.echo(f"the rows were of {len(outcome.of_rows)} topics")
    click.echo(f"{outcome.mutants.total():,} calls were mutants, of {len(outcome.mutants)} commands")
    click.echo(f"they brought {len({each for _, each in outcome.identifiers})} identifiers, {len(verified)} verified")
    click.echo(f"{elsewhere.total()} crashes outside the layer; {failures.total()} failures of the layer")
    for summary, count in failures.most_common():
        click.echo(f"{count:6} {summary}")
    sys.exit(bool(failures))


main()
