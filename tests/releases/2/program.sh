# A user's program, written against release 2. It must never be edited.
set -eu
same='--lags 2 --horizon 4 --draws 20 --seed 3 --workers 1'
causalvar analyze --columns gdp,unemployment,rate --diff gdp --exclude 1980Q1..1980Q4 \
  --tiers 'gdp < unemployment < rate' --shock rate $same --out report
causalvar analyze --columns prices,rate --signs 'rate +, prices -' --through 1 --shock policy \
  --prior minnesota $same --out signs
causalvar analyze --columns unemployment,rate --instrument money --target rate $same --out proxy
printf 'Source: made up\nfirm,year,x\na,2001,1\na,2002,-99\nb,2001,3\nb,2002,4\n' > small.csv
causalvar read small.csv --by firm --missing=-99 > read.csv
