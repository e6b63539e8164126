/** Kendall's tau-b. */
export function kendall(a: Float64Array, b: Float64Array): { tau: number } {
  let [score, pairsA, pairsB] = [0, 0, 0];
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j < i; j++) {
      const [p, q] = [Math.sign(a[i] - a[j]), Math.sign(b[i] - b[j])];
      score += p * q;
      pairsA += p * p;
      pairsB += q * q;
    }
  }
  return { tau: score / Math.sqrt(pairsA * pairsB) };
}
