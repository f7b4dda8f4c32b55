-- A JBT6L77 in plain VHDL-93. The tests put their own logic between `d` and `word`.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity jbt6l77 is
  port (
    por_n, cph, load, ud, dio_i, doi_i, testb : in std_logic;
    d                            : in std_logic_vector(17 downto 0);
    dio_o, dio_oe, doi_o, doi_oe : out std_logic;
    dac_code                     : out std_logic_vector(1439 downto 0);
    out_en                       : out std_logic);
end entity;

architecture rtl of jbt6l77 is
  signal left : integer range 0 to 80;
  signal place : integer range 0 to 79;
  signal load_before : std_logic;
  signal word : std_logic_vector(17 downto 0);
  signal line : std_logic_vector(1439 downto 0);
begin
  word <= d;
  place <= 0 when left = 0 else 80 - left when ud = '1' else left - 1;

  process (cph, por_n)
  begin
    if por_n = '0' then
      left <= 0; load_before <= '0';
    elsif rising_edge(cph) then
      load_before <= load;
      if left /= 0 then left <= left - 1;
      elsif (ud = '1' and dio_i = '1') or (ud = '0' and doi_i = '1') then left <= 80;
      end if;
    end if;
  end process;

  process (cph)
  begin
    if rising_edge(cph) then
      if left /= 0 then line(18 * place + 17 downto 18 * place) <= word; end if;
      if load = '1' and load_before = '0' then dac_code <= line; end if;
    end if;
  end process;

  dio_oe <= not ud;
  doi_oe <= ud;
  out_en <= load;
  dio_o <= '1' when left = 1 else '0';
  doi_o <= '1' when left = 1 else '0';
end architecture;
