'use client';
import { clone, createHistory } from 'notifying';
import { persist } from 'notifying/persist';
import { createContext, useContext, useEffect, useState, useSyncExternalStore } from 'react';

const Context = createContext(null);

export function CartProvider({ initial, children }) {
  const [value] = useState(() => {
    const cart = clone(initial);
    return { cart, asOnServer: clone(cart), history: createHistory(cart) };
  });
  useEffect(() => {
    const saver = persist(value.cart, { storage: localStorage, key: 'cart' });
    return () => void saver.stop();
  }, [value]);
  return <Context value={value}>{children}</Context>;
}

const never = () => () => {};

export function useCart() {
  const { cart, asOnServer, history } = useContext(Context);
  // React uses the last function on the server and to hydrate, and then renders again.
  const shown = useSyncExternalStore(
    never,
    () => cart,
    () => asOnServer,
  );
  return { cart: shown, history };
}
