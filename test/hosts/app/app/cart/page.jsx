'use client';
import { observer } from 'notifying/react';
import { useCart } from './provider.jsx';

export default observer(function Cart() {
  const { cart, history } = useCart();
  return (
    <>
      <output>{cart.items.join()}</output>
      <button onClick={() => cart.items.push('milk')}>Add</button>
      <button onClick={() => history.undo()}>Undo</button>
    </>
  );
});
