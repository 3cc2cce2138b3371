import { type Call, reportable } from './call.js';
import type { Ending } from './run.js';
import { errorIn } from './settle.js';
import type { AnyArgs, Finished } from './state.js';

/** How a run ended, as the app sees it. */
export function outcomeOf<Args extends AnyArgs, T>(
  ending: Ending,
  call: Call<Args>,
): Finished<Args, T> {
  const { args } = call;
  switch (ending.status) {
    case 'success':
      return reportable({ status: 'success', args, value: ending.value as T }, call);
    case 'failure': {
      const { mishap } = ending;
      return reportable({ status: 'failure', args, error: errorIn(mishap.thrown) }, call, mishap);
    }
    case 'cancelled':
      return reportable({ status: 'cancelled', args }, call);
  }
}
