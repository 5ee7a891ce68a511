import { machineSettingsSchema, type MachineSettings, type Message } from '@grindtwin/contracts';
import { PartMemory, Twin, type HideGauging, type StepResult } from '@grindtwin/models/twin';

/** A twin with default settings and its record of parts, as replay runs one. */
export class Driver {
  twin: Twin;
  readonly settings: MachineSettings;
  private readonly memory: PartMemory;
  private seq = 0;

  constructor(settings: unknown = {}) {
    this.settings = machineSettingsSchema.parse(settings);
    this.twin = new Twin(this.settings);
    this.memory = new PartMemory(this.settings);
  }

  send(message: Message, hide?: HideGauging): StepResult {
    const result = this.twin.step(++this.seq, message, this.memory.find, hide);
    this.memory.record(this.seq, message, result);
    return result;
  }
}
