/** The records of assembly/records.ts and assembly/stages/records.ts, which say what their fields mean. */
import { RECORDS } from "./generated/records.ts";
import type { Workspace } from "./workspace.ts";

type Name = keyof typeof RECORDS;
type Field<Of extends Name> = keyof (typeof RECORDS)[Of]["fields"] & string;
export type Fields<Of extends Name> = Partial<Record<Field<Of>, number | boolean | { address: number }>>;

/** With the padding that lets another record follow. */
export function recordBytes(name: Name): number {
  return Math.ceil(RECORDS[name].bytes / 8) * 8;
}

export class Struct<Of extends Name> {
  readonly address: number;
  private readonly workspace: Workspace;
  private readonly fields: Record<string, { offset: number; size: number }>;

  /** Unless it is given an address, it gets a new one, and the fields left out are zero. */
  constructor(workspace: Workspace, name: Of, values: Fields<Of> = {}, address = workspace.zeros(recordBytes(name))) {
    this.address = address;
    this.workspace = workspace;
    this.fields = RECORDS[name].fields;
    this.set(values);
  }

  /** What is no field of the record is left out. */
  set(values: Fields<Of>): this {
    for (const name in values) {
      const given = values[name as Field<Of>];
      if (name in this.fields) this.put(name as Field<Of>, typeof given === "object" ? given.address : Number(given));
    }
    return this;
  }

  put(name: Field<Of>, value: number): void {
    const { view } = this.workspace;
    const { offset, size } = this.fields[name];
    if (size === 8) view.setFloat64(this.address + offset, value, true);
    else if (size === 4) view.setInt32(this.address + offset, value, true);
    else view.setInt8(this.address + offset, value);
  }

  /** Not for addresses, which may not fit a signed integer. */
  get(name: Field<Of>): number {
    const { view } = this.workspace;
    const { offset, size } = this.fields[name];
    const at = this.address + offset;
    return size === 8 ? view.getFloat64(at, true) : size === 4 ? view.getInt32(at, true) : view.getInt8(at);
  }
}
