const regions = new Intl.DisplayNames('en', { type: 'region' });

export const countryName = (code: string): string => regions.of(code) ?? code;
export const { format: number } = new Intl.NumberFormat('en');
export const { compare: alphabetically } = new Intl.Collator('en');
