"""The public calls and classes, which tie the rooms together. See docs/python.md."""

from lexengine.library.analyzing import analyze as analyze
from lexengine.library.building import build as build
from lexengine.library.building import lexicode as lexicode
from lexengine.library.building import linear_code as linear_code
from lexengine.library.building import plan as plan
from lexengine.library.building import read_code as read_code
from lexengine.library.code import BlockCode as BlockCode
from lexengine.library.code import Code as Code
from lexengine.library.code import convenient as convenient
from lexengine.library.code import public as public
from lexengine.library.making import make_code as make_code
from lexengine.library.warmup import warm_up as warm_up
from lexengine.library.warmup import warm_up_small as warm_up_small
