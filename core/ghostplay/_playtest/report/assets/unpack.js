// Undoes packing.py.

const bytesOf = (base64) => Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));

/** The table's rows, each an array of numbers. */
async function unpack({ rows, columns, step, differences, data }) {
  const inflated = new Blob([bytesOf(data)]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(inflated).arrayBuffer());
  const plane = rows * columns;
  const table = Array.from({ length: rows }, () => new Array(columns));
  for (let column = 0; column < columns; column++) {
    const sums = new Array(differences).fill(0);
    for (let row = 0, at = column * rows; row < rows; row++, at++) {
      const zigzag = bytes[at] | (bytes[at + plane] << 8) | (bytes[at + 2 * plane] << 16) | (bytes[at + 3 * plane] << 24);
      let count = (zigzag >>> 1) ^ -(zigzag & 1);
      for (let order = 0; order < differences; order++) count = sums[order] += count;
      table[row][column] = count * step;
    }
  }
  return table;
}

async function unpackShapes(shapes) {
  const shapeOf = (row) => {
    const next = (count) => row.splice(0, count);
    const [form, colour, [start_s, end_s, time_s]] = [Math.round(next(1)[0]), next(4), next(3)];
    const [position, velocity, size_m, rotation_deg] = [next(3), next(3), next(3), next(3)];
    const [target, acceleration] = [Math.round(next(1)[0]), next(3)];
    return { form, colour, start_s, end_s, time_s, position, velocity, acceleration, size_m, rotation_deg, target };
  };
  return (await unpack(shapes)).map(shapeOf);
}

const unpackScene = async (scene) => ({ ...scene, shapes: await unpackShapes(scene.shapes) });
