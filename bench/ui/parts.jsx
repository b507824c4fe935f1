// The markup that all apps share, so that only their handling of state differs.
export const PAGE = 50;
export const byScore = (a, b) => b.score - a.score;

export const rowMarkup = (id, label, isSelected) => (
  <tr className={isSelected ? 'selected' : ''}>
    <td>{id}</td>
    <td>
      <a>{label}</a>
    </td>
    <td>
      <a>
        <span aria-hidden="true">×</span>
      </a>
    </td>
    <td />
  </tr>
);

export const tableMarkup = (rows) => (
  <table>
    <tbody>{rows}</tbody>
  </table>
);
