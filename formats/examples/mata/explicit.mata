# Words over a and b whose last letter but one is a.
@NFA-explicit
%Alphabet-enum a b
%Initial q0
%Final q2
q0 a q0
q0 b q0
q0 a q1
q1 a q2
q1 b q2
