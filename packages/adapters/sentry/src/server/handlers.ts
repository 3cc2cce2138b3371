import type { Connection } from '../pending-event.js';

/** Node's SDK has one global handler for exceptions, and one with a list of rejections to ignore. */
export function knowNodeHandlers(connection: Connection): void {
  const { client } = connection;
  const other = connection.handlerFor.bind(connection);
  connection.handlerFor = (failure) => {
    const isRejection = failure.mechanism === 'unhandledRejection';
    return client.getIntegrationByName(isRejection ? 'OnUnhandledRejection' : 'OnUncaughtException')
      ? { mayDecline: isRejection && failure.level !== 'fatal' }
      : other(failure);
  };
}
