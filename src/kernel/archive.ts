/**
 * Kernels that are much alike, packed together. Deflate looks back only 32 kB, so they are cut into pieces and laid piece
 * beside piece, which halves their size.
 */

export interface Archive {
  /** Each kernel's size in bytes. */
  lengths: Record<string, number>;
  /** Base64 text. */
  deflated: string;
}

const BYTES_PER_ROUND = 24_000;

/** The pieces of some files in the order in which they are stored, as views. */
export function piecesOf(files: readonly Uint8Array[]): Uint8Array[] {
  const rounds = Math.ceil(files.reduce((sum, { length }) => sum + length, 0) / BYTES_PER_ROUND);
  const cut = (file: Uint8Array, round: number): number => Math.floor((file.length * round) / rounds);
  return Array.from({ length: rounds }, (_, n) =>
    files.map((file) => file.subarray(cut(file, n), cut(file, n + 1))),
  ).flat();
}

export function unpacked({ lengths }: Archive, inflated: Uint8Array): Record<string, Uint8Array<ArrayBuffer>> {
  const kernels = Object.entries(lengths).map(([name, length]) => [name, new Uint8Array(length)] as const);
  let at = 0;
  for (const piece of piecesOf(kernels.map(([, bytes]) => bytes))) {
    piece.set(inflated.subarray(at, at + piece.length));
    at += piece.length;
  }
  return Object.fromEntries(kernels);
}
