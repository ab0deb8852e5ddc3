"""Cases that run in a moment, for tests that are not about the physics."""

from support.program import Case

ROD: Case = {
    "name": "worm",
    "position": [0.5, 0.5],
    "length": 1,
    "thickness": 0.05,
    "elements": 8,
    "stiffness": {"axial": 90, "bending": 0.0225},
    "spontaneous": {"curvature": "3*sin(2*pi*(s - t))"},
}

DRAG: Case = {
    "fluid": {"drag": {"tangential": 1, "normal": 2}},
    "rods": [ROD],
    "time": {"end": 0.5, "step": 0.01},
    "output": {"every": 0.1},
}

FLOW: Case = {
    "domain": {"box": {"min": [0, 0], "max": [2, 1]}, "boundaries": {"left": "open", "right": "open"}},
    "fluid": {"viscosity": 1, "element": "p1-p1"},
    "rods": [ROD],
    "mesh": {"near": 0.1, "far": 0.3},
    "time": {"end": 0.05, "step": 0.01},
    "output": {"every": 0.02},
}
