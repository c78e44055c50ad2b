<property-set><property><id>a</id><formula><all-paths><globally><disjunction><deadlock/>
<negation><is-fireable><transition>a</transition></is-fireable></negation><integer-le><integer-product>
<integer-constant>2</integer-constant><tokens-count><place>x</place></tokens-count></integer-product>
<integer-difference><place>y</place><integer-constant>1</integer-constant></integer-difference></integer-le>
</disjunction></globally></all-paths></formula></property>
<property><id>b</id><formula><place-bound><place>z</place></place-bound></formula></property></property-set>
