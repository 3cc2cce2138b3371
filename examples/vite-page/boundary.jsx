import { Component } from 'react';

/** An ordinary error boundary. `reactErrors` reports what it catches. */
export class Boundary extends Component {
  state = { hasFailed: false };

  static getDerivedStateFromError() {
    return { hasFailed: true };
  }

  render() {
    return this.state.hasFailed ? this.props.fallback : this.props.children;
  }
}
