import { useState } from 'react';
import { parseDecimal } from '../format/number';

interface NumberFields<Name extends string> {
  /** Props for the `Field` of a name. */
  field: (name: Name) => { value: string; error?: string; onChange: (text: string) => void };
  /** The numbers typed, without empty fields. Null, with the remarks shown, if any has one. */
  read: () => Partial<Record<Name, number>> | null;
  /** A doubt is showing, and reading again unchanged overrules it. */
  questioned: boolean;
}

/**
 * The state of a form's numeric fields. `refuse` gives the fault of a number or an empty field.
 * `doubt` questions an unlikely number, once.
 */
export function useNumberFields<Name extends string>(
  initial: readonly (readonly [Name, number | undefined])[],
  refuse: (name: Name, value: number | undefined) => string | undefined,
  doubt: (name: Name, value: number) => string | undefined,
): NumberFields<Name> {
  const [texts, setTexts] = useState(
    () => new Map(initial.map(([name, value]) => [name, String(value ?? '')])),
  );
  const [remarks, setRemarks] = useState(new Map<Name, string | undefined>());
  const [questioned, setQuestioned] = useState(false);

  function read(): Partial<Record<Name, number>> | null {
    const numbers: Partial<Record<Name, number>> = {};
    const faults = new Map<Name, string>();
    const doubts = new Map<Name, string>();
    for (const [name, text] of texts) {
      const value = text.trim() === '' ? undefined : parseDecimal(text);
      const fault = value === null ? 'Type a number, such as 1.5 or 1,5.' : refuse(name, value);
      if (fault !== undefined) faults.set(name, fault);
      if (typeof value !== 'number') continue;
      numbers[name] = value;
      const question = questioned ? undefined : doubt(name, value);
      if (question !== undefined) doubts.set(name, question);
    }
    setRemarks(new Map([...doubts, ...faults]));
    if (faults.size === 0 && doubts.size > 0) setQuestioned(true);
    return faults.size + doubts.size === 0 ? numbers : null;
  }

  return {
    read,
    questioned,
    field: (name) => ({
      value: texts.get(name) ?? '',
      error: remarks.get(name),
      onChange: (text) => {
        setTexts(new Map(texts).set(name, text));
        setRemarks(new Map(remarks).set(name, undefined));
        setQuestioned(false);
      },
    }),
  };
}
