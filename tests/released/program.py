"""A program written against the release. It uses public names only, and runs on either side."""

import dataclasses
import inspect
import json
from fractions import Fraction
from types import FunctionType

import numpy as np
from click.testing import CliRunner

import lexengine
import lexengine.client
from service.cli import main

from .cases import OCTACODE, SOUND, SPECS, spec

_METHODS = (FunctionType, classmethod, staticmethod)


def _parameters(function):
    try:
        listed = inspect.signature(function).parameters.values()
    except ValueError:  # the constructor of a built-in exception
        return []
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)] for p in listed
    ]


def python_names():
    """Each public name, and the parameters of those that can be called."""
    found = {}
    for module in lexengine, lexengine.client:
        for name in module.__all__:
            thing = getattr(module, name)
            found[f"{module.__name__}.{name}"] = _parameters(thing)
    return found


def _instances():
    code = lexengine.build(OCTACODE)
    return {
        "Code": code,
        "classic Code": lexengine.build(SOUND["octads"]),
        "BlockCode": lexengine.linear_code("Z4", ["1111"]),
        "Decoding": code.decode(["00000001"]),
        "Plan": lexengine.plan(OCTACODE),
        "Ring": code.ring,
        "Spec": code.spec,
        "member": next(iter(lexengine.build_batch({"specs": [OCTACODE]}))),
        "SpecError": lexengine.SpecError("/ring", "wrong"),
        "StartError": lexengine.StartError([1]),
        "LimitExceeded": lexengine.LimitExceeded("seconds", "late"),
        "Client": lexengine.client.Client("http://127.0.0.1:8000"),
    }


def python_members():
    """The members of what the public calls return, and the parameters of the methods."""
    found = {}
    for kind, instance in _instances().items():
        for name in dir(instance):
            if not name.startswith("_") and not hasattr(Exception, name):
                is_method = isinstance(inspect.getattr_static(instance, name), _METHODS)
                found[f"{kind}.{name}"] = _parameters(getattr(instance, name)) if is_method else []
    return found


def commands():
    """Each command's flags and arguments."""
    found = {}
    for name, command in main.commands.items():
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        for parameter in command.params:
            is_flag = getattr(parameter, "is_flag", False)
            about = {"required": parameter.required, "is_flag": is_flag}
            about["choices"] = list(getattr(parameter.type, "choices", []))
            if parameter in arguments:
                found[f"{name} argument {arguments.index(parameter) + 1}"] = about
            else:
                found |= {
                    f"{name} {flag}": about for flag in parameter.opts + parameter.secondary_opts
                }
    return found


def operations(openapi):
    """Each route's query parameters, and whether they are required."""
    return {
        f"{method.upper()} {path}": {
            parameter["name"]: parameter.get("required", False)
            for parameter in operation.get("parameters", [])
            if parameter.get("in") == "query"
        }
        for path, item in openapi["paths"].items()
        for method, operation in item.items()
        if method != "parameters"
    }


def _plain(value):
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return str(value) if isinstance(value, Fraction) else dataclasses.asdict(value)


def library_answers():
    code = lexengine.build(OCTACODE, threads=1)
    own = lexengine.linear_code("Z4", ["1111", "0202"], weight="lee")
    decoded = code.decode(["00011113", "00000011"], radius=2)
    batch = {"spec": OCTACODE, "vary": {"/basis": {"random": 3, "seed": 1}}}
    matrices = ("generator_matrix", "parity_check_matrix", "echelon_form", "minimal_generators")
    answers = {
        "hashes": {name: lexengine.parse_spec(given).hash for name, given in SPECS.items()},
        "codes": {name: lexengine.build(given).to_json() for name, given in SOUND.items()},
        "types": [isinstance(code, lexengine.Code), isinstance(own, lexengine.BlockCode)],
        "matrices": {name: getattr(code, name) for name in matrices},
        "weights": [code.minimum_weight(), own.covering_radius(), own.minimum_weight("hamming")],
        "distribution": code.weight_distribution(),
        "words": [code.words(3, 2), code.encode([[1, 2, 3, 0]]), [1] * 8 in code, code.size_at(7)],
        "decoded": [decoded.messages, decoded.distances, decoded.outcomes],
        "exports": [b"".join(code.export(form)).decode() for form in ("txt", "csv", "fasta")],
        "analysis": lexengine.analyze(own, property={"weight": "lee", "min": 4}),
        "function": lexengine.lexicode("Z4", 4, property=lambda x: x == x[::-1]).generator_matrix,
        "resumed": lexengine.build(spec("Z4", 9, 6, "lee"), resume=code).generator_matrix,
        "batch": [member.code.hash for member in lexengine.build_batch(batch)],
        "expanded": list(lexengine.expand_batch(batch)),
        "verdict": lexengine.plan(OCTACODE).verdict,
        "file": lexengine.read_matrix_file(lexengine.get_ring("Z4"), b"1;1;0\n0;1;-1\n"),
    }
    return json.loads(json.dumps(answers, default=_plain))


def command_answers(url):
    """The exit code and the JSON of commands, against a service that has `cases.SPECS`."""
    flags, stored = "-r Z4 -n 8 -w lee -d 6", lexengine.parse_spec(OCTACODE).hash
    lines = [
        f"build {flags} --json",
        "build -r F2 -n 7 -d 3 --classic --json",
        "build -r Z4 -n 0 -d 3",
        "rings Z4 --json",
        f"analyze {stored} --json --url URL",
        f"fetch {stored} --json --url URL",
        f"fetch {'0' * 64} --url URL",
        "query -r Z4 -w lee -n 8 -d 5 --best --json --url URL",
        f"export {stored} --matrix parity-check --format json --url URL",
    ]
    answers = {}
    for line in lines:
        result = CliRunner().invoke(main, line.replace("URL", url).split())
        answers[line] = [result.exit_code, json.loads(result.stdout or "null")]
    return answers


def route_answers(api):
    """The status and the body of a request to each route that needs no id, as above."""
    code = f"/v1/codes/{lexengine.parse_spec(OCTACODE).hash}"
    matrices = ("generator", "minimal-generators", "echelon", "parity-check", "dual")
    paths = [
        *(f"{code}/{matrix}" for matrix in matrices),
        f"{code}/codewords?limit=2",
        "/v1/codes?ring=Z4&weight=lee&length_max=8&distance_min=4&sort=-size&limit=2",
        "/v1/codes?construction=classic&ring=F4&size=4^3",
        "/v1/codes?self_dual=true&sort=created",
        "/v1/codes?length=x",
        "/v1/codes/best?ring=F2&length=24&distance=7",
        "/v1/codes/table?ring=Z4&weight=lee",
        "/v1/codes/spaces",
        "/v1/rings/F2[u]/(u^2)",
        "/healthz",
    ]
    bodies = {
        "/v1/jobs": OCTACODE,
        "/v1/analyses": {"code": code.removeprefix("/v1/codes/")},
        "/v1/plans": spec("Z4", 9, 6, "lee"),
        "/v1/rings": {"add": [[0, 1], [1, 0]], "mul": [[0, 0], [0, 1]]},
        f"{code}/encode": {"messages": [[1, 2, 3, 0]]},
        f"{code}/decode": {"words": ["00011113"]},
    }
    responses = {f"GET {path}": api.get(path) for path in paths}
    responses |= {f"POST {path}": api.post(path, body) for path, body in bodies.items()}
    return {name: [answer.status_code, answer.json()] for name, answer in responses.items()}
