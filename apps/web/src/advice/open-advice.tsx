import type { EventFields, Machine, Suggestion } from '@grindtwin/contracts';
import { AdviceCard, Button } from '@grindtwin/ui';
import { Check, Ruler } from 'lucide-react';
import { useState, type ReactElement } from 'react';
import { useSender } from '../api/send';
import type { Freshness } from '../status/freshness';
import { AmountDialog } from './amount-dialog';
import { AMOUNTS, answerId, doneEvent } from './answers';
import { GaugeDialog } from './gauge-dialog';

interface OpenAdviceProps {
  machine: Machine;
  freshness: Freshness;
}

/** A card for each open advice, and the dialogs that answer them. */
export function OpenAdvice({ machine, freshness }: OpenAdviceProps): ReactElement {
  // Kept apart from the cards: advice may expire while someone is typing what they did about it.
  const [answering, setAnswering] = useState<Suggestion | null>(null);
  const close = (): void => {
    setAnswering(null);
  };
  return (
    <>
      {machine.suggestions.map((suggestion) => (
        <Advice
          key={suggestion.id}
          machine={machine}
          freshness={freshness}
          suggestion={suggestion}
          onForm={setAnswering}
        />
      ))}
      {answering?.kind === 'gauge' && <GaugeDialog machine={machine} onClose={close} />}
      {answering && answering.kind !== 'gauge' && (
        <AmountDialog machine={machine} suggestion={answering} onClose={close} />
      )}
    </>
  );
}

interface AdviceProps extends OpenAdviceProps {
  suggestion: Suggestion;
  onForm: (suggestion: Suggestion) => void;
}

function Advice({ machine, freshness, suggestion, onForm }: AdviceProps): ReactElement {
  const sender = useSender(machine, 'event');
  const done = doneEvent(suggestion);
  const old = freshness !== 'live';
  const disabled = sender.isPending || freshness === 'offline';
  const main = { variant: old ? 'plain' : 'primary', disabled } as const;
  const openForm = (): void => {
    onForm(suggestion);
  };
  const answer = (event: EventFields): void => {
    sender.mutate({ ...event, id: answerId(suggestion, event) });
  };

  return (
    <AdviceCard
      suggestion={suggestion}
      old={old}
      error={sender.error ? `Not recorded. ${sender.error.message}` : undefined}
    >
      {done ? (
        <Button
          {...main}
          icon={Check}
          onClick={() => {
            answer(done);
          }}
        >
          Done
        </Button>
      ) : (
        <Button {...main} icon={Ruler} onClick={openForm}>
          Enter reading
        </Button>
      )}
      {AMOUNTS[suggestion.kind] && (
        <Button disabled={disabled} onClick={openForm}>
          Other amount
        </Button>
      )}
      <Button
        variant="quiet"
        disabled={disabled}
        onClick={() => {
          answer({ event: 'dismiss', suggestion_id: suggestion.id });
        }}
      >
        Dismiss
      </Button>
    </AdviceCard>
  );
}
