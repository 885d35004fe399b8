// The value classes of node-sass. They are plain data, so that they work with any Sass and load none.

export class SassNumber {
  constructor(
    private value = 0,
    private unit = '',
  ) {
    if (typeof value !== 'number') throw new TypeError('The value of a Sass number must be a number.');
  }

  getValue(): number {
    return this.value;
  }

  setValue(value: number): void {
    this.value = value;
  }

  getUnit(): string {
    return this.unit;
  }

  setUnit(unit: string): void {
    this.unit = unit;
  }
}

export class SassString {
  /** Only a string that came from Sass, and was not changed, has quotes. */
  quoted = false;

  constructor(private value = '') {
    if (typeof value !== 'string') throw new TypeError('The value of a Sass string must be a string.');
  }

  getValue(): string {
    return this.value;
  }

  setValue(value: string): void {
    this.value = value;
    this.quoted = false;
  }
}

export class SassColor {
  private channels: { r: number; g: number; b: number; a: number };

  /** Takes red, green, blue and alpha, or one number `0xAARRGGBB`. */
  constructor(r?: number, g?: number, b = 0, a = 1) {
    this.channels =
      r !== undefined && g === undefined
        ? { r: (r >>> 16) & 255, g: (r >>> 8) & 255, b: r & 255, a: (r >>> 24) / 255 }
        : { r: r ?? 0, g: g ?? 0, b, a };
  }

  getR(): number {
    return this.channels.r;
  }

  getG(): number {
    return this.channels.g;
  }

  getB(): number {
    return this.channels.b;
  }

  getA(): number {
    return this.channels.a;
  }

  setR(value: number): void {
    this.channels.r = value;
  }

  setG(value: number): void {
    this.channels.g = value;
  }

  setB(value: number): void {
    this.channels.b = value;
  }

  setA(value: number): void {
    this.channels.a = value;
  }
}

export class SassBoolean {
  static readonly TRUE: SassBoolean = new SassBoolean(true);
  static readonly FALSE: SassBoolean = new SassBoolean(false);

  constructor(private readonly value = false) {}

  getValue(): boolean {
    return this.value;
  }
}

export class SassNull {
  static readonly NULL: SassNull = new SassNull();

  toString(): string {
    return 'null';
  }
}

function checked(items: readonly unknown[], index: number): number {
  if (!(index in items)) throw new RangeError(`The index ${index} is outside a list or map of length ${items.length}.`);
  return index;
}

export class SassList {
  private readonly items: LegacyValue[];

  constructor(
    length = 0,
    private comma = true,
  ) {
    this.items = Array.from({ length }, () => SassNull.NULL);
  }

  getLength(): number {
    return this.items.length;
  }

  getValue(index: number): LegacyValue {
    return this.items[checked(this.items, index)] ?? SassNull.NULL;
  }

  setValue(index: number, value: LegacyValue): void {
    this.items[checked(this.items, index)] = value;
  }

  /** `true` for commas, `false` for spaces. */
  getSeparator(): boolean {
    return this.comma;
  }

  setSeparator(comma: boolean): void {
    this.comma = comma;
  }
}

export class SassMap {
  private readonly keys: SassList;
  private readonly values: SassList;

  constructor(length = 0) {
    this.keys = new SassList(length);
    this.values = new SassList(length);
  }

  getLength(): number {
    return this.keys.getLength();
  }

  getKey(index: number): LegacyValue {
    return this.keys.getValue(index);
  }

  setKey(index: number, key: LegacyValue): void {
    this.keys.setValue(index, key);
  }

  getValue(index: number): LegacyValue {
    return this.values.getValue(index);
  }

  setValue(index: number, value: LegacyValue): void {
    this.values.setValue(index, value);
  }
}

export class SassError extends Error {}

export type LegacyValue = SassNumber | SassString | SassColor | SassBoolean | SassNull | SassList | SassMap;

type Constructor = new (...args: never[]) => object;
type NewOptional<C extends Constructor> = C & ((...args: ConstructorParameters<C>) => InstanceType<C>);

/** Extensions tell values apart by `constructor.name`, which a bundler must not be able to change. */
function newOptional<C extends Constructor>(
  name: string,
  type: C,
  make = (args: unknown[]): object => Reflect.construct(type, args),
): NewOptional<C> {
  Object.defineProperty(type, 'name', { value: name });
  // oxlint-disable-next-line typescript/no-unsafe-type-assertion -- the proxy adds the call signature
  return new Proxy(type, { apply: (_, __, args) => make(args), construct: (_, args) => make(args) }) as NewOptional<C>;
}

/** The value types of node-sass, for functions in its style. Each works with or without `new`. */
export const sassTypes = {
  Number: newOptional('SassNumber', SassNumber),
  String: newOptional('SassString', SassString),
  Color: newOptional('SassColor', SassColor),
  Boolean: newOptional('SassBoolean', SassBoolean, ([value]) => (value ? SassBoolean.TRUE : SassBoolean.FALSE)),
  Null: newOptional('SassNull', SassNull, () => SassNull.NULL),
  List: newOptional('SassList', SassList),
  Map: newOptional('SassMap', SassMap),
  Error: newOptional('SassError', SassError),
};

/** What extensions expect of `require('node-sass')`. */
export const nodeSass = {
  types: sassTypes,
  NULL: SassNull.NULL,
  TRUE: SassBoolean.TRUE,
  FALSE: SassBoolean.FALSE,
  info: 'rulebundle',
};
