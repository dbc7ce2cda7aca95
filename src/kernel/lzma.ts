/**
 * Decodes LZMA, which packs the kernels a quarter smaller than deflate. Browsers have no decoder for it, and those of
 * libraries take up most of that saving. It trusts its input, which the build has made and checked.
 */

const HEADER_BYTES = 13;
const STATES = 12;
/** The states below this follow a literal, and the others a match. */
const AFTER_MATCH = 7;

/** Adaptive probabilities of a zero bit, in units of 2⁻¹¹. */
type Model = Uint16Array;

const model = (size: number): Model => new Uint16Array(size).fill(1024);

/** The state is kept in signed 32-bit integers, which is fastest before the engine has optimised anything. */
class RangeDecoder {
  private readonly input: Uint8Array;
  private at = HEADER_BYTES + 5;
  private range = -1;
  private code: number;

  constructor(input: Uint8Array) {
    this.input = input;
    this.code = new DataView(input.buffer, input.byteOffset).getInt32(HEADER_BYTES + 1);
  }

  /** Whether the code lies at or above `bound`. */
  private split(bound: number, rest: number): number {
    const bit = (this.code ^ (1 << 31)) < (bound ^ (1 << 31)) ? 0 : 1;
    if (bit) this.code = (this.code - bound) | 0;
    this.range = bit ? rest : bound;
    if (this.range >>> 24 === 0) {
      this.range <<= 8;
      this.code = (this.code << 8) | this.input[this.at++];
    }
    return bit;
  }

  bit(probabilities: Model, index: number): number {
    const zero = probabilities[index];
    const bound = Math.imul(this.range >>> 11, zero);
    const bit = this.split(bound, (this.range - bound) | 0);
    probabilities[index] = bit ? zero - (zero >> 5) : zero + ((2048 - zero) >> 5);
    return bit;
  }

  /** Of even odds. */
  plainBits(count: number): number {
    let value = 0;
    for (let n = 0; n < count; n++) value = 2 * value + this.split(this.range >>> 1, this.range >>> 1);
    return value;
  }

  /** A number whose bits each have the earlier ones as their context. */
  tree(probabilities: Model, offset: number, count: number, isLowestFirst = false): number {
    let node = 1;
    let reversed = 0;
    for (let n = 0; n < count; n++) {
      node = 2 * node + this.bit(probabilities, offset + node);
      reversed |= (node & 1) << n;
    }
    return isLowestFirst ? reversed : node - (1 << count);
  }
}

/** A match's length, less the shortest of 2. */
function lengthReader(decoder: RangeDecoder): (phase: number) => number {
  const [choice, short, medium, long] = [2, 128, 128, 256].map(model);
  return (phase) => {
    if (!decoder.bit(choice, 0)) return decoder.tree(short, 8 * phase, 3);
    return decoder.bit(choice, 1) ? 16 + decoder.tree(long, 0, 8) : 8 + decoder.tree(medium, 8 * phase, 3);
  };
}

/** A match's distance, less 1. Its slot gives the two highest bits and the number of further ones. */
function distanceReader(decoder: RangeDecoder): (length: number) => number {
  const [slots, near, lowest] = [256, 128, 16].map(model);
  return (length) => {
    const slot = decoder.tree(slots, 64 * Math.min(length, 3), 6);
    if (slot < 4) return slot;
    const further = (slot >> 1) - 1;
    const base = (2 | (slot & 1)) << further;
    if (slot < 14) return base + decoder.tree(near, base - slot, further, true);
    return base + 16 * decoder.plainBits(further - 4) + decoder.tree(lowest, 0, 4, true);
  };
}

/** After a match, the byte that would have continued it is a context too, for as long as its bits agree. */
function readLiteral(decoder: RangeDecoder, probabilities: Model, offset: number, expected: number): number {
  let node = 1;
  for (let place = 7, agrees = expected >= 0; place >= 0; place--) {
    const guess = (expected >> place) & 1;
    node = 2 * node + decoder.bit(probabilities, offset + (agrees ? 256 * (1 + guess) : 0) + node);
    agrees &&= (node & 1) === guess;
  }
  return node - 256;
}

/** A .lzma file that states its length, and has the usual properties: lc = 3, lp = 0 and pb = 2. */
export function decodeLzma(input: Uint8Array): Uint8Array<ArrayBuffer> {
  const output = new Uint8Array(new DataView(input.buffer, input.byteOffset).getUint32(5, true));
  const decoder = new RangeDecoder(input);
  const [isMatch, isLong, isRepeat, isOlder, isThird, isFourth] = Array.from({ length: 6 }, () => model(4 * STATES));
  const literals = model(8 * 768);
  const [newLength, repeatLength, newDistance] = [
    lengthReader(decoder),
    lengthReader(decoder),
    distanceReader(decoder),
  ];
  /** The last four, latest first. */
  const distances = [0, 0, 0, 0];
  for (let at = 0, state = 0; at < output.length; ) {
    const phase = at & 3;
    const followsMatch = state >= AFTER_MATCH;
    if (!decoder.bit(isMatch, 4 * state + phase)) {
      const expected = followsMatch ? output[at - distances[0] - 1] : -1;
      output[at] = readLiteral(decoder, literals, at && 768 * (output[at - 1] >> 5), expected);
      at++;
      state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
      continue;
    }
    let length = 1;
    if (!decoder.bit(isRepeat, state)) {
      length = 2 + newLength(phase);
      distances.pop();
      distances.unshift(newDistance(length - 2));
      state = followsMatch ? 10 : 7;
    } else {
      const age = decoder.bit(isOlder, state) && 1 + (decoder.bit(isThird, state) && 1 + decoder.bit(isFourth, state));
      if (age) distances.unshift(distances.splice(age, 1)[0]);
      if (age || decoder.bit(isLong, 4 * state + phase)) length = 2 + repeatLength(phase);
      state = followsMatch ? 11 : length > 1 ? 8 : 9;
    }
    for (const end = at + length, back = distances[0] + 1; at < end; at++) output[at] = output[at - back];
  }
  return output;
}
