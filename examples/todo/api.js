import { attempt } from 'causeline/result';
import { TodoError } from './failures.js';

/** The server. Each call gives a result, whose failure has the network's error beneath it. */
export class Api {
  #url;

  constructor(url) {
    this.#url = url;
  }

  load(signal) {
    return this.#request({ signal }).mapError(() => TodoError.NOT_LOADED());
  }

  save(todos, signal) {
    const request = { method: 'PUT', body: JSON.stringify(todos), signal };
    return this.#request(request).mapError(() => TodoError.NOT_SAVED());
  }

  #request(options) {
    return attempt(async () => {
      const response = await fetch(this.#url, options);
      if (!response.ok) throw response;
      return response.json();
    });
  }
}
