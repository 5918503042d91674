"""What numba makes of a `LaneArray`: an address and a shape, with whole numbers as its indices.

Those never count from the end. Allowing for that would take as long as the arithmetic does.
"""

import operator
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import (
    NativeValue,
    lower_builtin,
    make_attribute_wrapper,
    models,
    register_model,
    type_callable,
    unbox,
)

from tccfem.compiled.lane_code import LANES


class LaneArrayType(types.Type):  # type: ignore[misc]
    """It is passed as a tuple of the address and the shape."""

    def __init__(self, axes: int) -> None:
        self.axes = axes
        super().__init__(f"lanes{axes}d")

    def indexed(self, index: Any) -> Any:
        """The type of an entry, or of the array that is left."""
        indices = index if isinstance(index, types.BaseTuple) else [index]
        if len(indices) > self.axes or not all(isinstance(own, types.Integer) for own in indices):
            return None
        return LaneArrayType(left) if (left := self.axes - len(indices)) else LANES


@register_model(LaneArrayType)
class _Model(models.StructModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: LaneArrayType) -> None:
        members = [
            ("first", types.CPointer(LANES)),
            ("shape", types.UniTuple(types.intp, kind.axes)),
        ]
        super().__init__(manager, kind, members)


def _made(context: Any, builder: Any, kind: LaneArrayType, first: Any, shape: list[Any]) -> Any:
    return cgutils.make_anonymous_struct(builder, [first, cgutils.pack_array(builder, shape)])


def _unboxed(kind: LaneArrayType, passed: Any, call: Any) -> Any:
    numbers = call.unbox(types.UniTuple(types.intp, kind.axes + 1), passed)
    address, *shape = cgutils.unpack_tuple(call.builder, numbers.value)
    first = call.builder.inttoptr(address, call.context.get_value_type(types.CPointer(LANES)))
    return NativeValue(_made(call.context, call.builder, kind, first, shape), numbers.is_error)


def _found(context: Any, builder: Any, signature: Any, arguments: Any) -> tuple[Any, list[Any]]:
    """Where an index points, and the shape of what is there."""
    (array, index, *_), kind = arguments, signature.args[1]
    indices = [(index, kind)]
    if isinstance(kind, types.BaseTuple):
        indices = list(zip(cgutils.unpack_tuple(builder, index), kind, strict=True))
    shape = cgutils.unpack_tuple(builder, builder.extract_value(array, 1))
    offset = context.cast(builder, *indices[0], types.intp)
    for axis, count in enumerate(shape[1:], 1):
        offset = builder.mul(offset, count)
        if axis < len(indices):
            offset = builder.add(offset, context.cast(builder, *indices[axis], types.intp))
    builder.function.attributes.add("optsize")  # such loops are short, and lose by unrolling
    return builder.gep(builder.extract_value(array, 0), [offset]), shape[len(indices) :]


def _get(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    place, shape = _found(context, builder, signature, arguments)
    if shape:
        return _made(context, builder, signature.return_type, place, shape)
    return builder.load(place, align=8)


def _set(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
    builder.store(arguments[2], _found(context, builder, signature, arguments)[0], align=8)


def _indexed(array: Any, index: Any) -> Any:
    return array.indexed(index) if isinstance(array, LaneArrayType) else None


def _set_typed(array: Any, index: Any, value: Any) -> Any:
    return types.none(array, index, LANES) if _indexed(array, index) == LANES else None


unbox(LaneArrayType)(_unboxed)
make_attribute_wrapper(LaneArrayType, "shape", "shape")
type_callable(operator.getitem)(lambda _: _indexed)
type_callable(operator.setitem)(lambda _: _set_typed)
type_callable(len)(lambda _: lambda array: types.intp if isinstance(array, LaneArrayType) else None)
lower_builtin(operator.getitem, LaneArrayType, types.Any)(_get)
lower_builtin(operator.setitem, LaneArrayType, types.Any, LANES)(_set)
lower_builtin(len, LaneArrayType)(
    lambda _, builder, __, given: builder.extract_value(given[0], [1, 0])
)
