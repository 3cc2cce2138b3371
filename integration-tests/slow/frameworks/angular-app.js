// Compiled in the page, in production mode. The query says which parts the app has.

import '@angular/compiler';
import { HttpClient, provideHttpClient } from '@angular/common/http';
import * as core from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import * as Sentry from '@sentry/browser';
import { flush, init } from 'causeline';
import { angularErrors } from 'causeline/frameworks';
import { sentry } from 'causeline/sentry';

const query = new URLSearchParams(location.search);
const providers = [provideHttpClient()];
if (query.has('zone')) providers.push(core.provideZoneChangeDetection());
if (query.has('listeners')) providers.push(core.provideBrowserGlobalErrorListeners());

const own = query.has('own') ? (error) => console.log('The app saw', error.message) : undefined;
if (query.has('hook')) {
  const reports = [];
  const adapters = [{ name: 'page', send: (report) => void reports.push(report) }];
  if (query.has('dsn')) adapters.push(sentry(Sentry, { dsn: query.get('dsn') }));
  init({ adapters, flushTimeout: 60_000, rateLimit: false });
  window.collect = () => flush().then(() => Sentry.flush(60_000).then(() => reports));
  providers.push({ provide: core.ErrorHandler, useValue: angularErrors({ handleError: own }) });
} else if (own) providers.push({ provide: core.ErrorHandler, useValue: { handleError: own } });

function fail(what) {
  throw new Error(`${what} failed`, { cause: new TypeError('Refused: Bearer abc123') });
}

class Shop {
  http = core.inject(HttpClient);
  isBroken = core.signal(false);
  actions = {
    click: () => fail('Click'),
    timer: () => setTimeout(() => fail('Timer')),
    promise: () => void Promise.resolve().then(() => fail('Promise')),
    text: () => void Promise.reject('only text'),
    request: () => this.http.get('/missing').subscribe(),
    expected() {
      throw Object.assign(new Error('No such cart'), { status: 404 });
    },
    render: () => this.isBroken.set(true),
  };
  names = Object.keys(this.actions);
  hasFailed = false;

  total() {
    if (!this.isBroken() || this.hasFailed) return 7;
    this.hasFailed = true;
    return fail('Render');
  }
}
core.Component({
  selector: '#root',
  template: `{{ total() }}
    @for (name of names; track name) { <button (click)="actions[name]()">{{ name }}</button> }`,
})(Shop);

void bootstrapApplication(Shop, { providers });
