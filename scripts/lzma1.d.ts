/** The package gives its sources as its types, and they do not pass this project's checks. */
export function compress(data: Uint8Array, level: number): Uint8Array;
