"""A plain rewriter and turtle, a module at a time, to hold the fast ones against.

A module is (name, parameters). A rule is (left, predecessor, right, condition, successor), where
the patterns hold (name, arity) and the last two are functions of the bound parameters.
"""

import numpy as np
from scipy.spatial.transform import Rotation


def end_of_branch(word, i):
    """The position of the `]` that closes the branch holding position i."""
    depth = 0
    while i < len(word):
        depth += (word[i][0] == "[") - (word[i][0] == "]")
        if depth < 0:
            break
        i += 1
    return i


def fits(module, pattern):
    return (module[0], len(module[1])) == pattern


def left_context(word, i, patterns, ignored):
    path = [[]]
    for module in word[:i]:
        if module[0] == "[":
            path.append([])
        elif module[0] == "]":
            path.pop()
        elif module[0] not in ignored:
            path[-1].append(module)
    found = [module for axis in path for module in axis][::-1][: len(patterns)][::-1]
    if len(found) == len(patterns) and all(map(fits, found, patterns)):
        return [x for module in found for x in module[1]]
    return None


def right_context(word, i, patterns, ignored):
    bound = []
    for pattern in patterns:
        i += 1
        if pattern[0] == "]":
            i = end_of_branch(word, i)
            continue
        while i < len(word) and (word[i][0] in ignored or word[i][0] == "[" != pattern[0]):
            i = end_of_branch(word, i + 1) + 1 if word[i][0] == "[" else i + 1
        if i >= len(word) or not fits(word[i], pattern):
            return None
        bound += word[i][1]
    return bound


def rewrite(word, rules, ignored):
    result, i = [], 0
    while i < len(word):
        if word[i][0] == "%":
            i = end_of_branch(word, i)
            continue
        for left, predecessor, right, condition, successor in rules:
            if fits(word[i], predecessor):
                before = left_context(word, i, left, ignored)
                after = right_context(word, i, right, ignored)
                if before is not None and after is not None:
                    bound = [*before, *word[i][1], *after]
                    if condition(bound):
                        result += successor(bound)
                        break
        else:
            result.append(word[i])
        i += 1
    return result


def draw(word, angle, tropism, elasticity):
    """Rows of start, end and width."""
    position, frame, width = np.zeros(3), np.array([[0.0, 1, 0], [-1, 0, 0], [0, 0, 1]]), 0.1
    about = {"+": (2, 1), "-": (2, -1), "&": (1, 1), "^": (1, -1), "/": (0, -1), "\\": (0, 1)}
    stack, segments = [], []
    for name, given in word:
        if name in "Ff":
            start, position = position, position + frame[0] * (given[0] if given else 1)
            if name == "F":
                segments.append([*start, *position, max(width, 0)])
                frame = Rotation.from_rotvec(elasticity * np.cross(frame[0], tropism)).apply(frame)
        elif name in about:
            axis, sign = about[name]
            turn = frame[axis] * sign * (given[0] if given else angle)
            frame = Rotation.from_rotvec(turn, degrees=True).apply(frame)
        elif name == "|":
            frame = frame * [[-1], [-1], [1]]
        elif name == "$" and np.hypot(frame[0, 0], frame[0, 2]) > 1e-9:
            left = np.cross([0, 1, 0], frame[0])
            left /= np.linalg.norm(left)
            frame = np.array([frame[0], left, np.cross(frame[0], left)])
        elif name == "!":
            width = given[0] if given else width * 0.7
        elif name == "[":
            stack.append((position, frame, width))
        elif name == "]":
            position, frame, width = stack.pop()
    return np.array(segments).reshape(-1, 7)
