// Reads what `pack` in viewer/scene writes: the length of a JSON header, the header, and then the arrays.

const ARRAYS = {
  uint8: Uint8Array,
  uint16: Uint16Array,
  int32: Int32Array,
  float32: Float32Array,
  float64: Float64Array,
};

/** One object with the header's values and the arrays, by name. */
export function unpack(view) {
  // A typed array must start at a multiple of its item size, which a part of a larger message need not do.
  const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength).slice();
  const start = 8 + new DataView(bytes.buffer).getUint32(0, true);
  const { values, arrays } = JSON.parse(new TextDecoder().decode(bytes.subarray(8, start)));
  for (const [name, type, offset, length] of arrays) {
    values[name] = new ARRAYS[type](bytes.buffer, start + offset, length);
  }
  return values;
}
