-- A JBT6L77 made of what GHDL 2.0 writes wrongly in Verilog: `when others`, writes at a variable
-- index, wide constants, signed operators, keywords as names, and an inout that goes to an instance.
library ieee;
use ieee.std_logic_1164.all;

entity pad is
  port (pin : inout std_logic; output, drive : in std_logic; input : out std_logic);
end entity;

architecture rtl of pad is
begin
  pin <= output when drive = '1' else 'Z';
  input <= pin;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity driver is
  port (
    por_n, cph, load, ud, testb : in std_logic;
    dio, doi : inout std_logic;
    d        : in std_logic_vector(17 downto 0);
    shift_q  : out std_logic_vector(79 downto 0);
    dac_code : out std_logic_vector(1439 downto 0);
    out_en   : out std_logic_vector(239 downto 0));
end entity;

architecture rtl of driver is
  type state_t is (standby, taking, last);
  type line_t is array (0 to 79) of std_logic_vector(17 downto 0);
  signal state : state_t;
  signal reg : line_t := (others => (others => '1'));
  signal token : std_logic_vector(79 downto 0);
  signal step : integer range -79 to 0;
  signal place, next_place : integer range -1 to 127;
  signal seen, carry, reverse, left, right : std_logic;
begin
  reverse <= not ud;
  carry <= '1' when state = last else '0';
  u_dio : entity work.pad port map (dio, carry, reverse, left);
  u_doi : entity work.pad port map (doi, carry, ud, right);
  place <= to_integer(abs to_signed(step, 8)) when ud = '1' else (step - 1) mod 80;
  next_place <= to_integer(-shift_right(to_signed(4 * step - 4, 10), 2)) when ud = '1' else 78 + 3 * step / 3;

  process (cph, por_n)
  begin
    if por_n = '0' then
      state <= standby; seen <= '0'; step <= 0; token <= (others => '0');
    elsif rising_edge(cph) then
      seen <= load;
      token(place) <= '0';
      case state is
        when standby =>
          if (ud and left) = '1' or (reverse and right) = '1' then state <= taking; token(place) <= '1'; end if;
        when taking =>
          step <= step - 1;
          token(next_place) <= '1';
          if step = -78 then state <= last; end if;
        when others =>
          state <= standby; step <= 0;
      end case;
    end if;
  end process;

  process (cph)
  begin
    if rising_edge(cph) then
      if state /= standby then reg(place) <= d; end if;
      if load = '1' and seen = '0' then
        for g in reg'range loop dac_code(18*g+17 downto 18*g) <= reg(g); end loop;
      end if;
    end if;
  end process;

  shift_q <= token;
  out_en <= (others => '1') when load = '1' else (others => '0');
end architecture;
