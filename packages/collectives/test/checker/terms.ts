/** What an element of scratch memory holds before it is written. */
export const UNSET = 0;

type Operator = 'input' | 'combine' | 'multiply' | 'divide';

/**
 * Symbolic values, as numbers. Two are equal exactly if they are the same expression up to swapping a
 * combiner's operands, which is when real ranks are sure to get the same bits.
 */
export class Terms {
  readonly operator: Operator[] = ['input'];
  readonly left = [0];
  readonly right = [0];
  readonly #known = { combine: new Map(), multiply: new Map(), divide: new Map() };

  /** A value unlike any other. */
  input() {
    return this.#add('input', 0, 0);
  }

  combine(a: number, b: number) {
    return this.#intern('combine', Math.min(a, b), Math.max(a, b));
  }

  /** A value times the factor of `rank`. */
  multiply(term: number, rank: number) {
    return this.#intern('multiply', term, rank);
  }

  divide(term: number, divisor: number) {
    return divisor === 1 ? term : this.#intern('divide', term, divisor);
  }

  /** Whether `term` is all of `parts`, each once, combined in some order and then divided. */
  isReduction(term: number, parts: number[], divisor: number) {
    if (divisor !== 1 && (this.operator[term] !== 'divide' || this.right[term] !== divisor)) return false;
    const missing = new Set(parts);
    const open = [divisor === 1 ? term : this.left[term]];
    for (let next = open.pop(); next !== undefined; next = open.pop()) {
      if (this.operator[next] === 'combine') open.push(this.left[next], this.right[next]);
      else if (!missing.delete(next)) return false;
    }
    return missing.size === 0;
  }

  #intern(operator: Exclude<Operator, 'input'>, left: number, right: number): number {
    const key = left * 2 ** 26 + right;
    let term = this.#known[operator].get(key);
    if (term === undefined) {
      term = this.#add(operator, left, right);
      this.#known[operator].set(key, term);
    }
    return term;
  }

  #add(operator: Operator, left: number, right: number) {
    this.left.push(left);
    this.right.push(right);
    return this.operator.push(operator) - 1;
  }
}
