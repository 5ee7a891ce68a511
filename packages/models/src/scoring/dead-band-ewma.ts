/**
 * The classic offset controller: it smooths the gauge's readings, and once their level leaves a dead
 * band it moves back by whole quill steps.
 */
export class DeadBandEwma {
  private levelUm = 0;

  constructor(
    readonly weight: number,
    readonly deadBandUm: number,
    private readonly stepUm: number,
  ) {}

  /** Takes a reading, as its distance from the height aimed at. */
  read(um: number): void {
    this.levelUm += this.weight * (um - this.levelUm);
  }

  /** Takes a known step in height that is not its own move, such as that of a dress. */
  shift(um: number): void {
    this.levelUm += um;
  }

  /** The offset to make now, or 0. It is taken as made. */
  move(): number {
    if (Math.abs(this.levelUm) <= this.deadBandUm) return 0;
    // Halves round away from zero, so that both directions are treated alike.
    const steps = Math.round(Math.abs(this.levelUm) / this.stepUm);
    if (steps === 0) return 0;
    const offsetUm = -Math.sign(this.levelUm) * steps * this.stepUm;
    this.levelUm += offsetUm;
    return offsetUm;
  }
}
