// A pole on a cart, without friction, after Barto, Sutton and Anderson (1983). Units are SI.
const [GRAVITY, CART_MASS, POLE_MASS, HALF_POLE, FORCE, TIME_STEP] = [9.8, 1, 0.1, 0.5, 10, 0.02];
const [TRACK_END, STEEPEST] = [2.4, (12 * Math.PI) / 180];
const MASS = CART_MASS + POLE_MASS;

export class CartPole {
  constructor(random) {
    /** The cart's position and speed, and the pole's angle and its rate. */
    this.state = Array.from({ length: 4 }, () => 0.1 * random() - 0.05);
  }

  get fell() {
    return Math.abs(this.state[0]) > TRACK_END || Math.abs(this.state[2]) > STEEPEST;
  }

  /** Pushes the cart for one time step: 1 to the right, 0 to the left. */
  push(direction) {
    const [, speed, angle, turning] = this.state;
    const [sin, cos] = [Math.sin(angle), Math.cos(angle)];
    const drive = ((direction ? FORCE : -FORCE) + POLE_MASS * HALF_POLE * turning ** 2 * sin) / MASS;
    const tipping = (GRAVITY * sin - cos * drive) / (HALF_POLE * (4 / 3 - (POLE_MASS * cos ** 2) / MASS));
    const rates = [speed, drive - (POLE_MASS * HALF_POLE * tipping * cos) / MASS, turning, tipping];
    this.state = this.state.map((value, at) => value + TIME_STEP * rates[at]);
  }
}

/** Like `Math.random`, but repeatable. */
export function seeded(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}
