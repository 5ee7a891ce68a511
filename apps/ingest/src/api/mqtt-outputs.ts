import type { MachineEntry } from '../journal/machines';
import type { Change } from '../plant/records';
import type { Supervisor } from '../plant/supervisor';
import { topicOf, type MqttLink } from '../sources/mqtt/link';
import { Throttle } from './throttle';

const TWIN_MS = 1000;
/** Twins published each time. A plant with more takes turns, so that this stays a small load. */
const TWINS_AT_ONCE = 100;

/** Publishes each twin, retained, and each change to its advice. */
export class MqttOutputs {
  readonly #changed = new Set<MachineEntry>();
  readonly #throttle = new Throttle(TWIN_MS, () => {
    this.#publishTwins();
  });

  constructor(
    private readonly mqtt: MqttLink,
    private readonly prefix: string,
    private readonly supervisor: Supervisor,
  ) {}

  note(machine: MachineEntry, { suggestions }: Pick<Change, 'suggestions'>): void {
    for (const suggestion of suggestions) {
      const topic = topicOf(this.prefix, machine.id, 'suggestion');
      this.mqtt.publish(topic, JSON.stringify(suggestion), { qos: 1, retain: false });
    }
    this.#changed.add(machine);
    this.#throttle.ask();
  }

  close(): void {
    this.#throttle.stop();
  }

  #publishTwins(): void {
    const due = this.mqtt.problem === undefined ? [...this.#changed].slice(0, TWINS_AT_ONCE) : [];
    for (const machine of due) {
      const twin = JSON.stringify(this.supervisor.describe(machine));
      this.mqtt.publish(topicOf(this.prefix, machine.id, 'twin'), twin, { qos: 0, retain: true });
      this.#changed.delete(machine);
    }
    if (this.#changed.size > 0) this.#throttle.ask();
  }
}
