import type { Message, Suggestion } from '@grindtwin/contracts';
import type { StepResult } from '@grindtwin/models/twin';
import { Driver } from '../accuracy/driver';

/** A twin whose advice and doubts are kept, as a program that listens to it would keep them. */
export class AdvisedDriver extends Driver {
  readonly advice: Suggestion[] = [];
  readonly wild: string[] = [];
  private readonly openAdvice = new Map<string, Suggestion>();

  open(kind: Suggestion['kind']): Suggestion | undefined {
    return this.openAdvice.get(kind);
  }

  /** Each piece of advice of a kind, once. */
  opened(kind: Suggestion['kind']): Suggestion[] {
    const ofKind = this.advice.filter((one) => one.kind === kind && one.state === 'open');
    return ofKind.filter(({ id }, index) => ofKind.findIndex((one) => one.id === id) === index);
  }

  override send(message: Message): StepResult {
    const result = super.send(message);
    this.wild.push(...(result.gauging?.wild ?? []));
    for (const one of result.suggestions ?? []) {
      this.advice.push(one);
      if (one.state === 'open') this.openAdvice.set(one.kind, one);
      else if (this.open(one.kind)?.id === one.id) this.openAdvice.delete(one.kind);
    }
    return result;
  }
}
