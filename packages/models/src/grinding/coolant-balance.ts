/**
 * The coolant circuit as one well-mixed tank of water, with a chiller that holds a setpoint for as
 * long as it has the capacity. The split of the grinding heat is the study's.
 */
import type { CoolantSettings } from '@grindtwin/contracts';
import { timeToSettleS } from './thermal-drift';

/** The rest goes to the machine (10 %) and the parts (5 %). */
const COOLANT_HEAT_SHARE = 0.85;
const WATER_KJ_PER_L_C = 4.18;

/** How far grinding work warms a tank that loses nothing. */
export function tankRiseC(workKj: number, tankL: number): number {
  return (COOLANT_HEAT_SHARE * workKj) / (WATER_KJ_PER_L_C * tankL);
}

export interface Settling {
  settlesAtC: number;
  /** Until the coolant is within the band of that temperature. */
  settlesInS: number;
}

/** Where the coolant is heading under a steady load, and how long that takes. */
export function coolantSettling(
  tank: CoolantSettings & { tank_l: number },
  now: { coolantC: number; airC: number; netPowerKw: number },
  bandC: number,
): Settling {
  const { chiller_kw: chillerKw, setpoint_c: setpointC, tank_loss_kw_per_c: lossKwPerC } = tank;
  const { coolantC } = now;
  const tauS = (WATER_KJ_PER_L_C * tank.tank_l) / lossKwPerC;
  const unchilledC = now.airC + (COOLANT_HEAT_SHARE * now.netPowerKw) / lossKwPerC;
  const chilledC = unchilledC - chillerKw / lossKwPerC;
  const settlesAtC = Math.max(chilledC, Math.min(unchilledC, setpointC));
  if (Math.abs(settlesAtC - coolantC) <= bandC) return { settlesAtC, settlesInS: 0 };

  // The chiller is flat out above its setpoint and off below it, so the way has up to two legs.
  const endC = settlesAtC + Math.sign(coolantC - settlesAtC) * bandC;
  const legS = (fromC: number, toC: number): number => {
    const towardsC = (fromC + toC) / 2 > setpointC ? chilledC : unchilledC;
    return fromC === toC ? 0 : timeToSettleS(towardsC - fromC, Math.abs(towardsC - toC), tauS);
  };
  const turnC = Math.max(Math.min(coolantC, endC), Math.min(Math.max(coolantC, endC), setpointC));
  return { settlesAtC, settlesInS: legS(coolantC, turnC) + legS(turnC, endC) };
}
