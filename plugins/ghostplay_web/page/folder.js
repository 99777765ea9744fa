// A map's folder as one zip, since a browser can send only files.

const NOT_NEEDED = /\.(ogg|egg|opus|mp3|mp4|m4a|aac|wma|webm|wav|aiff?|flac|png|jpe?g)$/i;
const CRC_TABLE = Array.from({ length: 256 }, (_, value) => {
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
  return value;
});
const [VERSION, UTF8_NAMES, FIRST_DAY] = [20, 0x800, 0x21];

const crcOf = (bytes) => ~bytes.reduce((crc, byte) => CRC_TABLE[(crc ^ byte) & 255] ^ (crc >>> 8), -1);
const short = (value) => [value & 255, (value >>> 8) & 255];
const long = (value) => [...short(value), ...short(value >>> 16)];

/** The files that lie right in a dropped folder. */
export async function filesIn(folder) {
  const [reader, entries] = [folder.createReader(), []];
  for (let some; (some = await new Promise((done, fail) => reader.readEntries(done, fail))).length; ) entries.push(...some);
  return Promise.all(entries.filter((one) => one.isFile).map((one) => new Promise((done, fail) => one.file(done, fail))));
}

/** Unless it is to be whole, it leaves out the song and the cover. */
export async function zipOf(name, files, isWhole = false) {
  const [members, directory] = [[], []];
  const needed = files.filter((file) => isWhole || !NOT_NEEDED.test(file.name));
  for (const file of needed) {
    const [path, bytes] = [new TextEncoder().encode(file.name), new Uint8Array(await file.arrayBuffer())];
    const facts = [VERSION, UTF8_NAMES, 0, 0, FIRST_DAY].flatMap(short);
    facts.push(...[crcOf(bytes), bytes.length, bytes.length].flatMap(long), ...short(path.length), 0, 0);
    directory.push(...long(0x02014b50), ...short(VERSION), ...facts, ...Array(10).fill(0), ...long(new Blob(members).size), ...path);
    members.push(new Uint8Array([...long(0x04034b50), ...facts, ...path]), bytes);
  }
  const end = [0x06054b50, 0, needed.length * 0x10001, directory.length, new Blob(members).size].flatMap(long);
  return new File([...members, new Uint8Array(directory), new Uint8Array([...end, 0, 0])], `${name}.zip`);
}
