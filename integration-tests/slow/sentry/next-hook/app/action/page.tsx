import { failure } from '../../failure';

export default function Checkout() {
  async function pay() {
    'use server';
    throw failure('Action');
  }
  return <form action={pay} />;
}
