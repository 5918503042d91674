"""What numba makes of lanes: the processor's vectors, with the same rounding as single numbers."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.extending import lower_builtin, lower_cast, models, register_model, type_callable

from tccfem.compiled.lanes import WIDTH, across, any_above, if_above, larger

_VECTOR = ir.VectorType(ir.DoubleType(), WIDTH)


class LanesType(types.Type):  # type: ignore[misc]
    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if other == types.float64 else None

    def unify(self, context: Any, other: Any) -> Any:
        return self if other == types.float64 else None


LANES = LanesType("lanes")
register_model(LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _vector(builder: Any, numbers: list[Any]) -> Any:
    vector = _VECTOR(ir.Undefined)
    for lane, number in enumerate(numbers):
        vector = builder.insert_element(vector, number, ir.IntType(32)(lane))
    return vector


def _repeated(context: Any, builder: Any, _: Any, __: Any, number: Any) -> Any:
    first = ir.VectorType(ir.IntType(32), WIDTH)(None)
    return builder.shuffle_vector(_vector(builder, [number]), _VECTOR(ir.Undefined), first)


def _define(function: Any, count: int, code: Callable[..., Any], gives: Any = LANES) -> None:
    """A function of `count` arguments, of which at least one is lanes and the others floats."""

    def typed(*kinds: Any) -> Any:
        known = LANES in kinds and set(kinds) <= {LANES, types.float64}
        return gives(*[LANES] * count) if known else None

    typers = {  # numba reads their arguments' names
        1: lambda a: typed(a),
        2: lambda a, b: typed(a, b),
        4: lambda a, b, c, d: typed(a, b, c, d),
    }
    type_callable(function)(lambda context: typers[count])
    lower_builtin(function, *[LANES] * count)(lambda _, builder, __, given: code(builder, *given))


def _if_above(builder: Any, value: Any, limit: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", value, limit), then, otherwise)


def _any_above(builder: Any, value: Any, limit: Any) -> Any:
    bits = builder.bitcast(builder.fcmp_ordered(">", value, limit), ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


def _size(builder: Any, value: Any) -> Any:
    kind = ir.FunctionType(_VECTOR, [_VECTOR])
    size = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fabs.v{WIDTH}f64")
    return builder.call(size, [value])


def _across(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    kind, (source, first, *entry) = signature.args[0], arguments
    array = context.make_array(kind)(context, builder, source)
    last, numbers = builder.sub(builder.extract_value(array.shape, 0), first.type(1)), []
    for lane in range(WIDTH):
        beam = builder.add(first, first.type(lane))
        beam = builder.select(builder.icmp_signed("<", beam, last), beam, last)
        place = cgutils.get_item_pointer(context, builder, kind, array, [beam, *entry])
        numbers.append(builder.load(place))
    return _vector(builder, numbers)


lower_cast(types.Float, LanesType)(_repeated)
for _name, _code in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _prefix in ("", "i"):
        _define(getattr(operator, _prefix + _name), 2, getattr(ir.IRBuilder, _code))
_define(operator.neg, 1, ir.IRBuilder.fneg)
_define(abs, 1, _size)
_define(if_above, 4, _if_above)
_define(any_above, 2, _any_above, types.boolean)
_define(larger, 2, lambda builder, one, other: _if_above(builder, one, other, one, other))
type_callable(across)(lambda _: lambda source, first, i, j, k: LANES(source, *[types.intp] * 4))
lower_builtin(across, types.Array, *[types.intp] * 4)(_across)
