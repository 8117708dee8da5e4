"""Runs one job of a peer: `python peers.py mata|spot JOB FILE...`.

It prints `ready SECONDS` with the CPU time spent on starting and reading, and then
`done SECONDS ANSWER` with that of the job alone.
"""

import sys
import tempfile
import time


def timed(job):
    print("ready", time.process_time(), flush=True)
    start = time.process_time()
    answer = job()
    print("done", time.process_time() - start, answer)


def read_for_mata(paths):
    from libmata import alphabets, parser

    alphabet = alphabets.OnTheFlyAlphabet()

    def read(path):
        if not path.endswith(".vtf"):
            return parser.from_mata(path, alphabet)
        # mata reads this older format once it has a newer header.
        lines = [line for line in open(path) if not line.startswith(("@", "%States", "%Alphabet"))]
        with tempfile.NamedTemporaryFile("w") as file:
            file.writelines(["@NFA-explicit\n%Alphabet-auto\n", *lines])
            file.flush()
            return parser.from_mata(file.name, alphabet)

    # Bit vectors get common classes only if they are read together.
    if len(paths) > 1 and "@NFA-bits" in open(paths[0]).read():
        return parser.from_mata(paths, alphabet), alphabet
    return [read(path) for path in paths], alphabet


def mata(job, paths):
    from libmata.nfa import nfa

    automata, alphabet = read_for_mata(paths)

    def reduce():
        automaton, states = automata[0].trim(), None
        while states != automaton.num_of_states():
            states = automaton.num_of_states()
            for _ in range(2):
                automaton = nfa.revert(nfa.reduce(automaton).trim())
        return states

    def included():
        return nfa.is_included(*automata, alphabet, {"algorithm": "antichains"})

    def equal():
        return nfa.equivalence_check(*automata, alphabet)

    timed({"reduce": reduce, "included": included, "equal": equal}[job])


def ba_as_hoa(paths):
    """Each .ba file as a text in HOA. A letter is a number in binary, the same in all of them."""
    files = []
    for path in paths:
        initial, edges, accepting = [], [], set()
        for line in filter(None, map(str.strip, open(path))):
            if "->" in line:
                letter, ends = line.split(",", 1)
                edges.append((letter, *ends.split("->")))
            elif edges or initial:
                accepting.add(line)
            else:
                initial.append(line)
        files.append((initial[0] if initial else edges[0][1], edges, accepting))

    letters = sorted({edge[0] for _, edges, _ in files for edge in edges})
    bits = range(max(len(letters) - 1, 1).bit_length())
    labels = {
        letter: "&".join(f"{'' if number >> bit & 1 else '!'}{bit}" for bit in bits)
        for number, letter in enumerate(letters)
    }
    variables = " ".join(f'"b{bit}"' for bit in bits)
    for initial, edges, accepting in files:
        numbers, rows = {initial: 0}, {}
        for letter, source, target in edges:
            numbers.setdefault(source, len(numbers))
            step = f"[{labels[letter]}] {numbers.setdefault(target, len(numbers))}"
            rows.setdefault(source, []).append(step)
        lines = [f"HOA: v1 Start: 0 AP: {len(bits)} {variables} Acceptance: 1 Inf(0) --BODY--"]
        for state, number in numbers.items():
            mark = "{0}" if state in accepting or not accepting else ""
            lines += [f"State: {number} {mark}", *rows.get(state, [])]
        yield "\n".join([*lines, "--END--\n"])


def spot(job, paths):
    import spot

    sources = ba_as_hoa(paths) if paths[0].endswith(".ba") else paths
    automata = [spot.automaton(source) for source in sources]
    if job == "equal":
        timed(lambda: spot.are_equivalent(*automata))
    else:
        reduce = getattr(spot, job + "_sba" if automata[0].is_sba().is_true() else job)
        timed(lambda: reduce(spot.scc_filter_states(automata[0])).num_states())


peer, job, *paths = sys.argv[1:]
{"mata": mata, "spot": spot}[peer](job, paths)
