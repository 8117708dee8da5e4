@NFA-explicit
%States-enum start word done
%Epsilon e
%Initial start
%Final word | done
start e word
word "a b" word
word "\"" \
  done
