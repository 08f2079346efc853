"""Walking trees of steps that are listed in preorder, with several processes if that takes long."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Generic, TypeVar

from packcheck.limits import Budget, OutOfTime, Rejected, require, tick

Node = TypeVar("Node")

SECONDS_ALONE = 1.0  # of a walk, before other processes join in
PARTS = 16  # for each process


def subtree_ends(children: Sequence[int], trees: int, what: str) -> list[int]:
    """For each step, the place after the last one below it, given how many children each has."""
    ends, open_steps = [0] * len(children), [[-1, trees]]  # each with its children still to come
    for place, count in enumerate(children):
        require(open_steps[-1][1] > 0, f"{what} goes on after its last tree ends")
        open_steps[-1][1] -= 1
        open_steps.append([place, count])
        while len(open_steps) > 1 and open_steps[-1][1] == 0:
            ends[open_steps.pop()[0]] = place + 1
    require(open_steps == [[-1, 0]], f"{what} ends before its last tree does")
    return ends


class Walk(Generic[Node]):
    """`rule` checks the step at a place for a node. It returns each child, with the bytes that the
    child adds; or None if it has checked all the steps below too.
    """

    def __init__(
        self,
        roots: Sequence[Node],
        ends: list[int],
        rule: Callable[[Node, int], Sequence[tuple[Node, int]] | None],
    ) -> None:
        self.ends, self.rule = ends, rule
        self.stack: list[tuple[int, Node, int]] = []  # the place, the node and the bytes held
        self.push([(root, 0) for root in roots], 0, len(ends), 0)

    def push(self, nodes: Sequence[tuple[Node, int]], place: int, end: int, held: int) -> None:
        held += sum(size for _, size in nodes)
        require(held < Budget.memory, "the steps that wait need too much memory")
        entries = []
        for node, _ in nodes:
            entries.append((place, node, held))
            place = self.ends[place]
        assert place == end, "each subtree has its node"
        self.stack += reversed(entries)

    def check(self, start: int, stop: int) -> None:
        """Check the steps from `start` up to `stop`, and those above them. Calls go forwards."""
        while self.stack and self.stack[-1][0] < stop:
            tick()
            place, node, held = self.stack.pop()
            if self.ends[place] > start and (children := self.rule(node, place)) is not None:
                self.push(children, place + 1, self.ends[place], held)

    def check_all(self) -> None:
        count, alone_until = len(self.ends), time.monotonic() + SECONDS_ALONE
        for place in range(count):
            if Budget.processes > 1 and time.monotonic() > alone_until:
                length = (count - place) // (PARTS * Budget.processes) + 1
                starts = range(place, count, length)
                share(lambda start, k=length: self.check(start, start + k), starts)
                return
            self.check(place, place + 1)


def cores() -> int:
    """Processes are made by forking, which is safe only on Linux."""
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1


def share(job: Callable[..., None], tasks: Sequence[int]) -> None:
    """Do the job for each task, in forked processes. Each takes its tasks in their order.

    On a system with no semaphores or shared memory, this process does them all.
    """
    try:
        from multiprocessing import connection, get_context  # slow to load, and seldom needed

        context, parent = get_context("fork"), os.getpid()
        taken = context.Value("q", 0)
    except (ImportError, OSError):
        for task in tasks:
            job(task)
        return

    def claims() -> Iterator[int]:
        while os.getppid() == parent:
            with taken.get_lock():
                place, taken.value = taken.value, taken.value + 1
            if place >= len(tasks):
                return
            yield tasks[place]

    def work(pipe: Any, mine: Iterable[int]) -> None:
        try:
            for task in mine:
                job(task)
                pipe.send(task)
            pipe.send(None)
        except (Rejected, OutOfTime, RecursionError, MemoryError) as error:
            pipe.send(error)
        except (KeyboardInterrupt, BrokenPipeError):
            pass

    workers, pipes, left = [], [], set(tasks)
    try:
        for _ in range(min(Budget.processes, len(tasks))):
            receiver, sender = context.Pipe(duplex=False)
            worker = context.Process(target=work, args=(sender, claims()), daemon=True)
            worker.start()
            sender.close()
            workers.append(worker)
            pipes.append(receiver)
        while pipes and left:
            tick()
            connection.wait(pipes, timeout=1)
            for pipe in [p for p in pipes if p.poll()]:
                news = pipe.recv()
                if isinstance(news, Exception):
                    raise news
                if news is None:
                    pipes.remove(pipe)
                else:
                    left.remove(news)
    except EOFError:
        pass  # A process ended without a word, so its task is left.
    except OSError as error:
        raise Rejected(f"the check cannot be shared by processes: {error.strerror}") from None
    finally:
        for worker in workers:
            worker.kill()
            worker.join()
    require(not left, "a process of the check died, perhaps for lack of memory")
