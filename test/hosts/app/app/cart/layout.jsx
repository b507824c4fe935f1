import { CartProvider } from './provider.jsx';

export default function Layout({ children }) {
  return <CartProvider initial={{ items: ['tea'] }}>{children}</CartProvider>;
}
