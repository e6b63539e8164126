/** Fills of one instant, side by side. The fill at `first + i` belongs to order `firstOrderId + i`. */
export interface FillColumns {
  readonly slotIds: Int32Array;
  /** Zero where an order came to nothing. */
  readonly units: Float64Array;
  readonly prices: Float64Array;
  readonly costs: Float64Array;
}

const [SMALLEST_PAGE, LARGEST_PAGE] = [256, 65_536];

function page(size: number): FillColumns {
  const buffer = new ArrayBuffer(28 * size);
  const [units, prices, costs] = [0, 1, 2].map((column) => new Float64Array(buffer, 8 * size * column, size));
  return { units, prices, costs, slotIds: new Int32Array(buffer, 24 * size, size) };
}

/** Room for the fills of whole rebalances, which share everything but their instrument, units, price and cost. */
export class FillBlocks {
  readonly pages: FillColumns[] = [];
  #free = 0;

  /** Makes room for `count` fills in the last page, and returns where it starts. */
  reserve(count: number): number {
    let size = this.pages.length === 0 ? 0 : this.pages[this.pages.length - 1].units.length;
    if (count > this.#free) {
      this.#free = size = Math.max(count, SMALLEST_PAGE, Math.min(LARGEST_PAGE, 4 * size));
      this.pages.push(page(size));
    }
    this.#free -= count;
    return size - this.#free - count;
  }
}
