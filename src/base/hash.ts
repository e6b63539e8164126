/** A 64-bit digest that is the same in every process. For names and change detection, not for security. */
export class Digest {
  #low = 0x811c9dc5 | 0;
  #high = 0x1b873593;

  #add(words: ArrayLike<number>): this {
    let low = this.#low ^ words.length;
    let high = this.#high;
    for (let i = 0; i < words.length; i++) {
      low = Math.imul(low ^ words[i], 0x9e3779b1);
      low ^= low >>> 15;
      high = Math.imul(high + words[i], 0x85ebca6b);
      high ^= high >>> 13;
    }
    this.#low = low;
    this.#high = high;
    return this;
  }

  text(text: string): this {
    const codes = new Int32Array(text.length);
    for (let i = 0; i < codes.length; i++) codes[i] = text.charCodeAt(i);
    return this.#add(codes);
  }

  numbers(values: Float64Array): this {
    return this.#add(new Int32Array(values.buffer, values.byteOffset, values.length * 2));
  }

  /** Sixteen hexadecimal digits. */
  toString(): string {
    return [this.#low, this.#high].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
  }
}
